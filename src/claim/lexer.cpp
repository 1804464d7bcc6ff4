#include "claim/lexer.hpp"

namespace ratecheck {
namespace {

struct Spelling {
  std::string_view written;
  std::string_view plain;
};

// clang-format off
// Longer spellings come before their prefixes.
constexpr Spelling kSymbols[] = {
    {"**", "^"}, {"<=", "<="}, {">=", ">="}, {"==", "=="}, {"!=", "!="}, {"...", ".."}, {"..", ".."}, {":=", "="},
    {".*", ".*"}, {"./", "./"}, {".^", ".^"}, {"⊙", ".*"}, {":", ":"},
    {"≤", "<="}, {"⩽", "<="}, {"≦", "<="}, {"≥", ">="}, {"⩾", ">="}, {"≧", ">="}, {"≠", "!="}, {"…", ".."},
    {"−", "-"}, {"–", "-"}, {"—", "-"}, {"‐", "-"}, {"‑", "-"}, {"·", "*"}, {"⋅", "*"}, {"∙", "*"}, {"×", "*"},
    {"∗", "*"}, {"÷", "/"}, {"∕", "/"}, {"⁄", "/"}, {"√", "√"}, {"‖", "‖"}, {"∥", "‖"}, {"||", "‖"}, {"|", "|"},
    {"⟨", "⟨"}, {"⟩", "⟩"}, {"+", "+"}, {"-", "-"}, {"*", "*"}, {"/", "/"}, {"^", "^"}, {"(", "("}, {")", ")"},
    {"[", "["}, {"]", "]"}, {",", ","}, {"<", "<"}, {">", ">"}, {"=", "="}};
constexpr Spelling kLetters[] = {
    {"∇f", "grad"}, {"∞", "inf"}, {"α", "alpha"}, {"β", "beta"}, {"γ", "gamma"}, {"δ", "delta"}, {"Δ", "Delta"},
    {"∆", "Delta"}, {"ε", "epsilon"}, {"ϵ", "epsilon"}, {"ζ", "zeta"}, {"η", "eta"}, {"θ", "theta"}, {"κ", "kappa"},
    {"ϰ", "kappa"}, {"λ", "lambda"}, {"μ", "mu"}, {"µ", "mu"}, {"ν", "nu"}, {"ξ", "xi"}, {"π", "pi"}, {"ρ", "rho"},
    {"σ", "sigma"}, {"τ", "tau"}, {"φ", "phi"}, {"ϕ", "phi"}, {"χ", "chi"}, {"ψ", "psi"}, {"ω", "omega"},
    {"𝜇", "mu"}, {"𝜅", "kappa"}, {"𝛼", "alpha"}, {"𝛽", "beta"}};
constexpr Spelling kSuperscripts[] = {
    {"⁰", "0"}, {"¹", "1"}, {"²", "2"}, {"³", "3"}, {"⁴", "4"}, {"⁵", "5"}, {"⁶", "6"}, {"⁷", "7"}, {"⁸", "8"},
    {"⁹", "9"}, {"⁻", "-"}};
constexpr Spelling kSpaces[] = {
    {" ", ""}, {"\t", ""}, {"\r", ""}, {"\u00A0", ""}, {"\u2002", ""}, {"\u2003", ""}, {"\u2009", ""},
    {"\u200A", ""}, {"\u200B", ""}, {"\u202F", ""}, {"\u2061", ""}, {"\uFEFF", ""}};
// clang-format on

bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_'; }

class Lexer {
 public:
  explicit Lexer(const Snippet& snippet) : snippet_(snippet), text_(snippet.text) {}

  std::vector<Token> run() {
    while (at_ < text_.size()) {
      start_ = at_;
      if (take(kSpaces) == nullptr) next_token();
    }
    start_ = at_;
    add(Token::kEnd, "");
    return std::move(tokens_);
  }

 private:
  char peek(std::size_t ahead = 0) const { return at_ + ahead < text_.size() ? text_[at_ + ahead] : '\0'; }
  void add(Token::Kind kind, std::string_view text) {
    tokens_.push_back({kind, std::string(text), snippet_.spot(start_)});
  }

  const Spelling* take(std::span<const Spelling> spellings) {
    for (const Spelling& spelling : spellings) {
      if (text_.substr(at_).starts_with(spelling.written)) {
        at_ += spelling.written.size();
        return &spelling;
      }
    }
    return nullptr;
  }

  void next_token() {
    if (peek() == '#') {
      at_ = std::min(text_.find('\n', at_), text_.size());
    } else if (peek() == '\n' || peek() == ';') {
      line_end();
    } else if (const std::size_t size = number_length(text_.substr(at_), true); size > 0) {
      at_ += size;
      add(Token::kNumber, text_.substr(start_, size));
    } else if (is_letter(peek())) {
      name("");
    } else if (const Spelling* letter = take(kLetters)) {
      name(letter->plain);
    } else if (const Spelling* raised = take(kSuperscripts)) {
      superscript(raised->plain);
    } else if (const Spelling* symbol = take(kSymbols)) {
      add(Token::kSymbol, symbol->plain);
      if (tokens_.back().is("(") || tokens_.back().is("[")) ++depth_;
      if (tokens_.back().is(")") || tokens_.back().is("]")) --depth_;
    } else {
      unexpected();
    }
  }

  void line_end() {
    ++at_;
    if (tokens_.empty() || depth_ > 0 || tokens_.back().kind == Token::kLineEnd) return;
    const Token& last = tokens_.back();
    if (last.kind != Token::kSymbol || is_any_of(last.text, ")", "]", "‖", "|", "⟩"))
      add(Token::kLineEnd, text_.substr(start_, 1));
  }

  // A Greek letter takes a suffix such as "_0", but "αk" is two names.
  void name(std::string_view greek) {
    const std::size_t first = at_;
    if (greek.empty() || peek() == '_' || is_digit(peek()))
      while (is_letter(peek()) || is_digit(peek())) ++at_;
    add(Token::kName, std::string(greek) + std::string(text_.substr(first, at_ - first)));
  }

  void superscript(std::string_view first) {
    add(Token::kSymbol, "^");
    if (first == "-") add(Token::kSymbol, "-");
    std::string exponent(first == "-" ? "" : first);
    while (const Spelling* more = take(kSuperscripts)) exponent += more->plain;
    add(Token::kNumber, exponent);
  }

  [[noreturn]] void unexpected() const {
    std::size_t end = at_ + 1;
    while (end < text_.size() && (static_cast<unsigned char>(text_[end]) & 0xC0U) == 0x80U) ++end;

    snippet_.spot(at_).fail(fmt::format("unexpected character '{}'", text_.substr(at_, end - at_)));
  }

  const Snippet& snippet_;
  std::string_view text_;
  std::size_t at_ = 0;
  std::size_t start_ = 0;
  int depth_ = 0;
  std::vector<Token> tokens_;
};

}  // namespace

Snippet Snippet::of(std::string name, std::string text) {
  auto source = std::make_shared<SourceText>(SourceText{std::move(name), text});
  return {std::move(text), std::move(source), {}};
}

std::size_t number_length(std::string_view text, bool may_end_in_point) {
  const auto at = [&](std::size_t place) { return place < text.size() ? text[place] : '\0'; };
  const auto after_digits = [&](std::size_t place) {
    while (is_digit(at(place))) ++place;
    return place;
  };
  std::size_t end = after_digits(0);
  if (at(end) == '.' && (is_digit(at(end + 1)) || (may_end_in_point && end > 0 && at(end + 1) != '.')))
    end = after_digits(end + 1);
  const std::size_t exponent = end + (is_any_of(at(end + 1), '-', '+') ? 2 : 1);
  return end > 0 && is_any_of(at(end), 'e', 'E') && is_digit(at(exponent)) ? after_digits(exponent) : end;
}

std::vector<Token> tokenize(const Snippet& snippet) { return Lexer(snippet).run(); }

std::string plain_name(const std::string& text) {
  try {
    const std::vector<Token> tokens = tokenize(Snippet::of("", text));
    return tokens.size() == 2 && tokens[0].kind == Token::kName ? tokens[0].text : "";
  } catch (const InputError&) {
    return "";
  }
}

}  // namespace ratecheck
