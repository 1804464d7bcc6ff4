#pragma once

#include "claim/lexer.hpp"

namespace ratecheck {

// A TOML file of the flat kind that claims, methods and classes use. Values keep their place in the
// file, and numbers the digits that were written.
class TomlFile {
 public:
  struct Entry {
    std::string name;
    Spot spot;  // of the name
    Snippet value;
  };

  // Any key or table outside `keys` is an error. Letter case of those does not matter.
  TomlFile(std::string name, const std::string& text, const std::vector<std::string>& keys,
           std::shared_ptr<const Origin> origin = {});
  void replace(const std::string& key, const std::vector<std::string>& texts);

  std::optional<Snippet> text(const std::string& key) const;
  std::string text_or(const std::string& key, const std::string& otherwise) const;
  // One string or a list of them.
  std::vector<Snippet> list(const std::string& key) const;
  bool flag(const std::string& key) const;
  // In the order written.
  std::vector<Entry> table(const std::string& key) const;
  Spot start() const { return {source_, 0}; }

 private:
  struct Value {
    enum Shape { kText, kList, kTable };
    Shape shape = kText;
    Spot spot;
    std::vector<Entry> items;
  };
  class Reader;

  const Value* find(const std::string& key) const {
    return values_.contains(key) ? &values_.at(key) : nullptr;
  }

  std::shared_ptr<const SourceText> source_;
  std::map<std::string, Value> values_;
};

}  // namespace ratecheck
