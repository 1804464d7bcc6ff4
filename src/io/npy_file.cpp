#include "io/npy_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>

#include "io/printed_value.hpp"
#include "io/written_number.hpp"

namespace ratecheck {
namespace {

constexpr std::string_view kNpyMagic = "\x93NUMPY";
constexpr std::size_t kMostNpyValues = 4'000'000;

[[noreturn]] void refuse_npy(const std::string& file, const std::string& cause) {
  throw InputError(Place{file, 0, 0, ""}, cause);
}

std::uint64_t unsigned_of(std::string_view bytes, bool big_endian) {
  std::uint64_t value = 0;
  for (std::size_t i = 0; i < bytes.size(); ++i)
    value = value << 8U | static_cast<unsigned char>(bytes[big_endian ? i : bytes.size() - 1 - i]);
  return value;
}

std::string half_as_text(std::uint64_t bits) {
  const auto exponent = static_cast<int>(bits >> 10U & 31U);
  const auto fraction = static_cast<double>(bits & 1023U);
  const double size = exponent == 31
                          ? (fraction == 0 ? HUGE_VAL : NAN)
                          : std::ldexp(fraction + (exponent > 0 ? 1024 : 0), std::max(exponent, 1) - 25);
  return fmt::format("{:.5g}", bits >> 15U == 0 ? size : -size);
}

struct NpyField {
  std::string_view name;
  char kind = 0;
  std::size_t size = 0;
  bool big_endian = false;

  bool is_number() const { return kind == 'f' || kind == 'i' || kind == 'u'; }

  std::string text_of(std::string_view bytes) const {
    if (size > 8) {  // the 80 bits of x86
      const std::uint64_t top = unsigned_of(bytes.substr(8, 2), false);
      const std::uint64_t digits = unsigned_of(bytes.substr(0, 8), false);
      const auto exponent = static_cast<int>(top & 0x7FFFU);
      const long double value = exponent == 0x7FFF
                                    ? (digits << 1U == 0 ? HUGE_VALL : NAN)
                                    : std::ldexp(static_cast<long double>(digits), exponent - 16446);
      return fmt::format("{:.19g}", top >> 15U == 0 ? value : -value);
    }
    const std::uint64_t bits = unsigned_of(bytes, big_endian);
    const std::size_t spare = 64 - 8 * size;
    if (kind == 'u') return std::to_string(bits);
    if (kind == 'i') return std::to_string(static_cast<std::int64_t>(bits << spare) >> spare);
    if (size == 2) return half_as_text(bits);
    return size == 4 ? fmt::format("{}", std::bit_cast<float>(static_cast<std::uint32_t>(bits)))
                     : fmt::format("{}", std::bit_cast<double>(bits));
  }
};

NpyField npy_field(std::string_view name, std::string_view type, const std::string& file) {
  NpyField field{name};
  if (type.size() > 2) {
    const std::size_t size =
        scan_count(type.substr(2, std::min<std::size_t>(type.find('['), 8) - 2)).value_or(0);
    field = {name, type[1], type[1] == 'U' ? 4 * size : size, type[0] == '>'};
  }
  const bool usual =
      std::has_single_bit(field.size) && field.size <= 8 && (field.kind != 'f' || field.size > 1);
  const bool extended = field.kind == 'f' && field.size == 16 && !field.big_endian;
  // A record may have texts and dates beside its numbers.
  if (field.is_number() ? usual || extended : field.size > 0 && (!name.empty() || field.kind == 'V'))
    return field;
  refuse_npy(file, fmt::format("the array's type is {}, not real numbers; save {}", in_quotes(type),
                               field.kind == 'c' ? "np.abs(values)" : "np.asarray(values, dtype=float)"));
}

struct NpyHeader {
  std::vector<NpyField> fields;
  std::vector<std::size_t> shape;  // without the axes of length 1
  bool by_columns = false;
};

// The header is a Python dict.
NpyHeader npy_header(std::string_view text, const std::string& file) {
  const PrintedValues parsed = bracketed_values(text, file);
  const auto member = [&](std::string_view name) -> const PrintedValue& {
    for (const PrintedValue& dict : parsed.values) {
      if (const auto found = std::ranges::find(dict.items, name, &PrintedValue::name);
          found != dict.items.end())
        return *found;
    }
    refuse_npy(file, fmt::format("the header of the .npy file is damaged: it has no {}", in_quotes(name)));
  };
  NpyHeader header{{}, {}, member("fortran_order").text == "True"};
  const PrintedValue& type = member("descr");
  if (type.items.empty()) header.fields.push_back(npy_field("", type.text, file));
  const bool one_field = !type.items.empty() && type.items[0].items.empty();
  for (const PrintedValue& field : one_field ? std::span(&type, 1) : std::span(type.items)) {
    if (field.items.size() != 2)
      refuse_npy(file, "a field of the array's records is itself an array; save the field that you want");
    header.fields.push_back(npy_field(field.items[0].text, field.items[1].text, file));
  }
  const PrintedValue& shape = member("shape");
  for (const PrintedValue& axis :
       shape.kind == PrintedValue::Kind::kScalar ? std::span(&shape, 1) : std::span(shape.items)) {
    const std::size_t length = scan_count(axis.text).value_or(0);
    if (length == 0) refuse_npy(file, "the array is empty");
    if (length > 1) header.shape.push_back(length);
  }
  if (header.shape.size() > (header.fields[0].name.empty() ? 2U : 1U))
    refuse_npy(file,
               fmt::format("the array has {} axes; save one series of it, or a table", header.shape.size()));
  header.shape.resize(2, 1);
  return header;
}

std::string element_as_text(std::string_view bytes, const std::vector<NpyField>& fields) {
  if (fields.size() == 1 && fields[0].name.empty())
    return fields[0].is_number() ? fields[0].text_of(bytes) : "null";
  std::string text = "{";
  for (const NpyField& field : fields) {
    if (field.is_number())
      text += fmt::format("'{}':{},", field.name, field.text_of(bytes.substr(0, field.size)));
    bytes.remove_prefix(field.size);
  }
  return text + '}';
}

}  // namespace

bool is_npy(std::string_view bytes) { return bytes.starts_with(kNpyMagic); }

std::string npy_as_text(std::string_view bytes, const std::string& file) {
  const auto take = [&](std::size_t count) {
    if (count > bytes.size()) refuse_npy(file, "the .npy file is cut off");
    const std::string_view taken = bytes.substr(0, count);
    bytes.remove_prefix(count);
    return taken;
  };
  const char version = take(kNpyMagic.size() + 2)[kNpyMagic.size()];
  const NpyHeader header = npy_header(take(unsigned_of(take(version == 1 ? 2 : 4), false)), file);
  const std::size_t rows = header.shape[0];
  const std::size_t columns = header.shape[1];
  if (rows > kMostNpyValues / columns / header.fields.size())
    refuse_npy(file, fmt::format("the array has more than the limit of {} values", kMostNpyValues));
  std::size_t size = 0;
  for (const NpyField& field : header.fields) size += field.size;
  const std::string_view data = take(rows * columns * size);
  if (!bytes.empty())
    refuse_npy(file, "more follows the first array of the .npy file; save one array to a file");
  std::string text = "[";
  for (std::size_t row = 0; row < rows; ++row) {
    text += columns > 1 ? "[" : "";
    for (std::size_t column = 0; column < columns; ++column) {
      const std::size_t index = header.by_columns ? column * rows + row : row * columns + column;
      text += element_as_text(data.substr(index * size, size), header.fields) + ',';
    }
    text += columns > 1 ? "],\n" : "\n";
  }
  return text + "]\n";
}

}  // namespace ratecheck
