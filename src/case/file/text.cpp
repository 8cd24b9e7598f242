#include "case/limits.hpp"
#include "case/reading.hpp"
#include "ebullio/error.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>
#include <filesystem>
#include <fstream>

namespace ebullio::detail {
namespace {

void append_utf8(std::string& text, unsigned code) {
  if (code < 0x80) {
    text += static_cast<char>(code);
    return;
  }
  const int trailing = 1 + (code >= 0x800 ? 1 : 0) + (code >= 0x10000 ? 1 : 0);
  text += static_cast<char>((0xFF80U >> trailing) | (code >> (6 * trailing)));
  for (int i = trailing - 1; i >= 0; --i) {
    text += static_cast<char>(0x80 | ((code >> (6 * i)) & 0x3F));
  }
}

std::string from_utf16(const std::string& bytes, bool big_endian) {
  const auto unit = [&](std::size_t at) {
    const unsigned first = static_cast<unsigned char>(bytes[at]);
    const unsigned second = static_cast<unsigned char>(bytes[at + 1]);
    return big_endian ? first << 8 | second : second << 8 | first;
  };
  std::string text;
  for (std::size_t at = 0; at + 1 < bytes.size(); at += 2) {
    unsigned code = unit(at);
    if (code >> 10 == 0x36 && at + 3 < bytes.size() && unit(at + 2) >> 10 == 0x37) {
      at += 2;
      code = 0x10000 + ((code & 0x3FF) << 10 | (unit(at) & 0x3FF));
    }
    append_utf8(text, code);
  }
  return text;
}

/// Keeps what is UTF-8, and reads any other byte as Latin-1.
std::string repair_utf8(const std::string& bytes) {
  std::string text;
  for (std::size_t at = 0; at < bytes.size();) {
    const unsigned lead = static_cast<unsigned char>(bytes[at]);
    const std::size_t length = 2 + (lead >= 0xE0 ? 1 : 0) + (lead >= 0xF0 ? 1 : 0);
    const std::string sequence = bytes.substr(at, length);
    if (lead >= 0xC2 && lead <= 0xF4 && sequence.size() == length &&
        std::all_of(sequence.begin() + 1, sequence.end(), [](char c) { return (c & 0xC0) == 0x80; })) {
      text += sequence;
      at += length;
    } else {
      append_utf8(text, lead);
      ++at;
    }
  }
  return text;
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
  std::string decoded = big_endian || little_endian ? from_utf16(bytes, big_endian) : repair_utf8(bytes);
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
