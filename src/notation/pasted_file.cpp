#include "notation/pasted_file.hpp"

#include <boost/algorithm/string/replace.hpp>

#include "notation/backslashes.hpp"
#include "notation/marks.hpp"

namespace ratecheck::notation {
namespace {

std::string parameter_name(const std::string& written) {
  if (std::string plain = plain_name(written); !plain.empty()) return plain;
  std::string name;
  try {
    for (const Mark& mark : read_marks(Snippet::of("", written))) name += mark.is("{", "}") ? "" : mark.text;
  } catch (const InputError&) {
    return written;
  }
  return plain_name(name).empty() || written.find(' ') != std::string::npos ? written : name;
}

}  // namespace

PastedFile::PastedFile(const ClaimSource& source)
    : written_(std::make_shared<SourceText>(
          SourceText{source.file_name(), boost::replace_all_copy(source.text, "\u00A0", " ")})),
      escaped_(with_literal_backslashes(written_)),
      toml_(source.file_name(), escaped_.text, claim_keys(),
            std::make_shared<Origin>(Origin{written_->text, escaped_.offsets})) {}

Snippet PastedFile::in_written(Snippet text) const {
  for (std::size_t& offset : text.offsets) offset = escaped_.offsets[offset];
  text.source = written_;
  return text;
}

std::vector<Snippet> PastedFile::strings(const std::string& key) const {
  std::vector<Snippet> all = toml_.list(key);
  for (Snippet& text : all) text = in_written(std::move(text));
  return all;
}

std::vector<TomlFile::Entry> PastedFile::parameters() const {
  std::vector<TomlFile::Entry> all = toml_.table("params");
  for (TomlFile::Entry& entry : all)
    entry = {
        parameter_name(entry.name), {written_, escaped_.offsets[entry.spot.offset]}, in_written(entry.value)};
  return all;
}

bool names_method(const Snippet& text) {
  return text.text.find_first_of("=[\\") == std::string::npos && text.text.find("←") == std::string::npos &&
         text.text.find("≔") == std::string::npos;
}

}  // namespace ratecheck::notation
