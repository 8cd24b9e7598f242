# Run as a script by every build, so that the commit is never that of an earlier one. It writes OUTPUT if that changes.

set(commit "$Format:%H$") # git fills this in when it makes an archive
if(EXISTS ${SOURCE}/.git)
  execute_process(COMMAND git describe --always --abbrev=40 --exclude=* --dirty=-modified WORKING_DIRECTORY ${SOURCE}
                  OUTPUT_VARIABLE commit OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
endif()
if(NOT commit MATCHES "^[0-9a-f]+(-modified)?$")
  set(commit unknown)
endif()
file(CONFIGURE OUTPUT ${OUTPUT} CONTENT
     "namespace ebullio::detail {\nconst char* source_commit() { return \"${commit}\"; }\n} // namespace ebullio::detail\n")
