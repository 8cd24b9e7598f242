#include "case/limits.hpp"
#include "case/reading.hpp"
#include "ebullio/error.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <cstring>
#include <filesystem>
#include <fstream>

namespace ebullio::detail {
namespace {

/// Nothing, unless the bytes are text in that encoding.
std::optional<std::string> to_utf8(std::string bytes, const char* encoding) {
  std::string text(2 * bytes.size(), '\0');
  char* from = bytes.data();
  char* to = text.data();
  std::size_t unread = bytes.size();
  std::size_t room = text.size();
  iconv_t converter = iconv_open("UTF-8", encoding);
  iconv(converter, &from, &unread, &to, &room);
  iconv_close(converter);
  text.resize(text.size() - room);
  return unread == 0 ? std::optional(std::move(text)) : std::nullopt;
}

} // namespace

std::string read_case_bytes(const std::string& path) {
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored)) {
    throw Error(Status::bad_input, path + ": this is a folder, not a case file");
  }
  std::ifstream file(path, std::ios::binary);
  if (!file) {
    throw Error(Status::bad_input, fmt::format("{}: cannot open the case file: {}", path, std::strerror(errno)));
  }
  std::string bytes(limits::case_bytes + 1, '\0');
  file.read(bytes.data(), static_cast<std::streamsize>(bytes.size()));
  if (file.gcount() > limits::case_bytes) {
    throw Error(Status::bad_input,
                fmt::format("{}: too large: the size limit of a case file is {} bytes", path, limits::case_bytes));
  }
  bytes.resize(file.gcount());
  return bytes;
}

std::string normalise_text(const std::string& bytes) {
  const std::string head = bytes.substr(0, 2);
  const bool big_endian = head == "\xFE\xFF" || (head.size() == 2 && head[0] == 0 && head[1] != 0);
  const bool little_endian = head == "\xFF\xFE" || (head.size() == 2 && head[0] != 0 && head[1] == 0);
  const auto unicode = to_utf8(bytes, big_endian ? "UTF-16BE" : (little_endian ? "UTF-16LE" : "UTF-8"));
  std::string decoded = unicode ? *unicode : to_utf8(bytes, "ISO-8859-1").value();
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
