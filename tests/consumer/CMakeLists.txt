# A separate project that uses Ebullio: installed, or with -DEBULLIO_GIT=URL built from a repository.
cmake_minimum_required(VERSION 3.21)
project(Consumer LANGUAGES CXX)

if(EBULLIO_GIT)
  include(FetchContent)
  FetchContent_Declare(Ebullio GIT_REPOSITORY "${EBULLIO_GIT}" GIT_TAG "${EBULLIO_GIT_TAG}")
  FetchContent_MakeAvailable(Ebullio)
else()
  find_package(Ebullio 1.0 REQUIRED)
endif()

add_executable(drop drop.cpp)
target_link_libraries(drop PRIVATE Ebullio::ebullio)
