#include "case/bad_input.hpp"
#include "case/limits.hpp"
#include "case/reading.hpp"

#include <iconv.h>

#include <cstring>
#include <filesystem>
#include <fstream>

namespace ebullio::detail {
namespace {

/// A byte that does not belong to the encoding is Latin-1, as in a comment that another editor has added.
std::string to_utf8(std::string bytes, const char* encoding) {
  std::string text(2 * bytes.size(), '\0');
  char* from = bytes.data();
  char* to = text.data();
  std::size_t unread = bytes.size();
  std::size_t room = text.size();
  iconv_t own = iconv_open("UTF-8", encoding);
  iconv_t latin = iconv_open("UTF-8", "ISO-8859-1");
  for (; iconv(own, &from, &unread, &to, &room) != 0 && unread > 0; --unread) {
    std::size_t one = 1;
    iconv(latin, &from, &one, &to, &room);
  }
  iconv_close(own);
  iconv_close(latin);
  text.resize(text.size() - room);
  return text;
}

} // namespace

void require_case_size(const std::string& bytes, const std::string& path) {
  const std::int64_t limit = bytes.rfind(case_signature, 0) == 0 ? limits::written_case_bytes : limits::case_bytes;
  if (static_cast<std::int64_t>(bytes.size()) > limit) {
    throw bad_input("{}: too large: the size limit of a case file is {} bytes", path, limit);
  }
}

std::string read_case_bytes(const std::string& path) {
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored)) {
    throw bad_input(path + ": this is a folder, not a case file");
  }
  std::ifstream file(path, std::ios::binary);
  if (!file) {
    throw bad_input("{}: cannot open the case file: {}", path, std::strerror(errno));
  }
  std::string bytes;
  for (std::string part(1 << 16, '\0'); file;) {
    file.read(part.data(), static_cast<std::streamsize>(part.size()));
    bytes.append(part, 0, file.gcount());
    require_case_size(bytes, path);
  }
  return bytes;
}

std::string normalise_text(const std::string& bytes) {
  const std::string head = bytes.substr(0, 2);
  const bool big_endian = head == "\xFE\xFF" || (head.size() == 2 && head[0] == 0 && head[1] != 0);
  const bool little_endian = head == "\xFF\xFE" || (head.size() == 2 && head[0] != 0 && head[1] == 0);
  std::string decoded = to_utf8(bytes, big_endian ? "UTF-16BE" : (little_endian ? "UTF-16LE" : "UTF-8"));
  if (decoded.rfind("\xEF\xBB\xBF", 0) == 0) {
    decoded.erase(0, 3);
  }
  // DOS editors end a file with Ctrl-Z.
  decoded.erase(decoded.find_last_not_of('\x1A') + 1);
  std::string text;
  bool quoted = false;
  for (std::size_t at = 0; at < decoded.size(); ++at) {
    const char letter = decoded[at];
    quoted = letter != '\n' && letter != '\r' && quoted != (letter == '"');
    if (!quoted && decoded.compare(at, 2, "\xC2\xA0") == 0) { // a no-break space, pasted from a page
      text += ' ';
      ++at;
    } else if (decoded.compare(at, 2, "\r\n") != 0) {
      text += letter == '\r' ? '\n' : letter;
    }
  }
  return text;
}

} // namespace ebullio::detail
