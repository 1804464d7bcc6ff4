#pragma once

#include "claim/claim.hpp"

namespace ratecheck::notation {

// A claim file whose double-quoted strings may hold LaTeX. Every place is one in the user's own text.
class PastedFile {
 public:
  explicit PastedFile(const ClaimSource& source);

  const TomlFile& toml() const { return toml_; }
  const std::shared_ptr<const SourceText>& written() const { return written_; }
  bool has_literal_backslashes() const { return escaped_.text != written_->text; }
  std::vector<Snippet> strings(const std::string& key) const;
  // Each under its plain name: '\gamma_0' is gamma_0.
  std::vector<TomlFile::Entry> parameters() const;
  [[noreturn]] void fail(std::size_t offset, const std::string& cause) const {
    Spot{written_, offset}.fail(cause);
  }

 private:
  Snippet in_written(Snippet text) const;

  std::shared_ptr<const SourceText> written_;
  Snippet escaped_;
  TomlFile toml_;
};

// Whether a string of `method` is a built-in method's name, and no rule.
bool names_method(const Snippet& text);

}  // namespace ratecheck::notation
