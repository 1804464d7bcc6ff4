#include "io/text_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <optional>

#include "base/error.hpp"
#include "text/utf8.hpp"

namespace ratecheck {
namespace {

constexpr char32_t kReplacementCharacter = 0xFFFD;
constexpr std::string_view kUtf8Mark = "\xEF\xBB\xBF";

[[noreturn]] void refuse_file(const std::string& file, const std::string& cause) {
  throw InputError(Place{file, 0, 0, ""}, cause);
}

char32_t byte_at(std::string_view bytes, std::size_t i) { return static_cast<unsigned char>(bytes[i]); }
bool is_character(char32_t code) { return code < 0xD800 || (code >= 0xE000 && code <= 0x10FFFF); }

void append_utf8(std::string& text, char32_t code) {
  constexpr std::array<char32_t, 4> kLead = {0, 0xC0, 0xE0, 0xF0};
  const unsigned trailing = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  text += static_cast<char>(kLead[trailing] | (code >> (6 * trailing)));
  for (unsigned i = trailing; i-- > 0;) text += static_cast<char>(0x80U | ((code >> (6 * i)) & 0x3FU));
}

char32_t from_windows_1252(char32_t byte) {
  constexpr std::u32string_view kFrom0x80 = U"€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ";
  static_assert(kFrom0x80.size() == 32);
  return byte < 0xA0 ? kFrom0x80[byte - 0x80] : byte;
}

// Decides sequence by sequence, since a file that two editors have touched can hold both encodings.
std::string from_narrow(std::string_view bytes) {
  std::string text;
  text.reserve(bytes.size());
  while (true) {
    const auto ascii = static_cast<std::size_t>(
        std::ranges::find_if(bytes, [](char c) { return static_cast<unsigned char>(c) >= 0x80; }) -
        bytes.begin());
    text += bytes.substr(0, ascii);
    bytes.remove_prefix(ascii);
    if (bytes.empty()) return text;
    const std::size_t length = utf8_length(bytes);
    if (length == 0) append_utf8(text, from_windows_1252(byte_at(bytes, 0)));
    // Marks also turn up in the middle of files that were joined.
    if (!bytes.starts_with(kUtf8Mark)) text += bytes.substr(0, length);
    bytes.remove_prefix(std::max<std::size_t>(length, 1));
  }
}

struct WideEncoding {
  std::size_t width;
  bool big_endian;

  char32_t unit(std::string_view bytes, std::size_t index) const {
    char32_t code = 0;
    for (std::size_t i = 0; i < width; ++i) {
      code = code << 8U | byte_at(bytes, index * width + (big_endian ? i : width - 1 - i));
    }
    return code;
  }
};

// By its mark, or else by being mostly ASCII when read that way.
std::optional<WideEncoding> wide_encoding(std::string_view bytes) {
  constexpr std::array<WideEncoding, 4> kEncodings = {{{4, false}, {4, true}, {2, false}, {2, true}}};
  for (const WideEncoding& encoding : kEncodings) {
    if (bytes.size() >= encoding.width && encoding.unit(bytes, 0) == 0xFEFF) return encoding;
  }
  for (const WideEncoding& encoding : kEncodings) {
    const std::size_t units = std::min<std::size_t>(bytes.size() / encoding.width, 2000);
    std::size_t ascii = 0;
    for (std::size_t i = 0; i < units; ++i) {
      const char32_t code = encoding.unit(bytes, i);
      if (code >= '\t' && code < 0x7F) ++ascii;
    }
    if (2 * ascii > units) return encoding;
  }
  return std::nullopt;
}

std::string from_wide(std::string_view bytes, const WideEncoding& encoding, const std::string& file) {
  if (bytes.size() % encoding.width != 0 && bytes.ends_with('\x1A')) bytes.remove_suffix(1);
  if (bytes.size() % encoding.width != 0) {
    refuse_file(file, fmt::format("the UTF-{} text is cut off inside a character", 8 * encoding.width));
  }
  std::string text;
  const std::size_t units = bytes.size() / encoding.width;
  for (std::size_t i = 0; i < units; ++i) {
    char32_t code = encoding.unit(bytes, i);
    if (code >> 10U == 0x36 && i + 1 < units && encoding.unit(bytes, i + 1) >> 10U == 0x37) {
      code = 0x10000 + ((code & 0x3FFU) << 10U) + (encoding.unit(bytes, ++i) & 0x3FFU);
    }
    if (code != 0xFEFF) append_utf8(text, is_character(code) ? code : kReplacementCharacter);
  }
  return text;
}

void refuse_known_binary(std::string_view bytes, const std::string& file) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 8> kSignatures = {{
      {"\x1F\x8B", "is compressed with gzip; unpack it first"},
      {"BZh91AY", "is compressed with bzip2; unpack it first"},
      {"\xFD\x37zXZ", "is compressed with xz; unpack it first"},
      {"\x28\xB5\x2F\xFD", "is compressed with zstd; unpack it first"},
      {"PK\x03\x04", "is a zip archive or an Office document; unpack it, or save it as text"},
      {"\xD0\xCF\x11\xE0", "is an Office document; save it as text"},
      {"%PDF-", "is a PDF document, not text"},
      {"{\\rtf", "is rich text (RTF); save it as plain text"},
  }};
  for (const auto& [signature, cause] : kSignatures) {
    if (bytes.starts_with(signature)) refuse_file(file, fmt::format("the file {}", cause));
  }
}

void unify_line_ends(std::string& text) {
  if (text.find('\r') == std::string::npos) return;
  std::size_t kept = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    // CR CR LF is what Windows makes of a CRLF that is written in text mode.
    const std::string_view rest = std::string_view(text).substr(i);
    if (rest.starts_with("\r\n") || rest.starts_with("\r\r\n")) continue;
    text[kept++] = text[i] == '\r' ? '\n' : text[i];
  }
  text.resize(kept);
}

[[noreturn]] void refuse_size(const std::string& file, std::size_t max_bytes) {
  constexpr std::size_t kMebibyte = 1U << 20U;
  refuse_file(file, max_bytes % kMebibyte == 0
                        ? fmt::format("the file is larger than the limit of {} MiB", max_bytes / kMebibyte)
                        : fmt::format("the file is larger than the limit of {} bytes", max_bytes));
}

}  // namespace

std::string decode_text(std::string_view bytes, const std::string& file_name) {
  refuse_known_binary(bytes, file_name);
  const auto wide = wide_encoding(bytes);
  std::string text = wide ? from_wide(bytes, *wide, file_name) : from_narrow(bytes);
  text.resize(text.find_last_not_of('\x1A') + 1);  // the end-of-file mark of DOS; npos + 1 is 0
  unify_line_ends(text);
  if (const std::size_t zero = text.find('\0'); zero != std::string::npos) {
    const auto line = std::ranges::count(std::string_view(text).substr(0, zero), '\n') + 1;
    throw InputError(Place{file_name, static_cast<std::size_t>(line), 0, ""},
                     "the file holds a zero byte, so it is binary or damaged, not text");
  }
  return text;
}

std::string read_file_bytes(const std::filesystem::path& path, std::size_t max_bytes) {
  const std::string name = path.string();
  std::error_code not_regular;
  if (std::filesystem::is_directory(path, not_regular)) refuse_file(name, "this is a folder, not a file");
  const std::uintmax_t size = std::filesystem::file_size(path, not_regular);
  if (!not_regular && size > max_bytes) refuse_size(name, max_bytes);

  const auto fail = [&] {
    refuse_file(name, "cannot read the file: " + std::generic_category().message(errno));
  };
  const auto close = [](std::FILE* open) { std::fclose(open); };
  const std::unique_ptr<std::FILE, decltype(close)> file(std::fopen(name.c_str(), "rb"));
  if (!file) fail();
  std::string bytes;
  if (!not_regular) bytes.reserve(size);
  std::array<char, 1U << 16U> block{};
  while (const std::size_t count = std::fread(block.data(), 1, block.size(), file.get())) {
    if (count > max_bytes - bytes.size()) refuse_size(name, max_bytes);
    bytes.append(block.data(), count);
  }
  if (std::ferror(file.get()) != 0) fail();
  return bytes;
}

std::string read_text(const std::filesystem::path& path, std::size_t max_bytes) {
  return decode_text(read_file_bytes(path, max_bytes), path.string());
}

}  // namespace ratecheck
