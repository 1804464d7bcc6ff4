#include "notation/marks.hpp"

#include <set>

#include "base/words.hpp"
#include "notation/spellings.hpp"
#include "text/utf8.hpp"

namespace ratecheck::notation {
namespace {

class MarkReader {
 public:
  explicit MarkReader(const Snippet& snippet) : snippet_(snippet), text_(snippet.text) {}

  std::vector<Mark> run() {
    while (at_ < text_.size()) {
      start_ = at_;
      read_one();
    }
    start_ = at_;
    add(Mark::kEnd, "");
    return std::move(marks_);
  }

 private:
  char peek(std::size_t ahead = 0) const { return at_ + ahead < text_.size() ? text_[at_ + ahead] : '\0'; }
  std::string_view rest() const { return text_.substr(at_); }
  [[noreturn]] void fail(const std::string& cause) const { snippet_.spot(start_).fail(cause); }
  void widen(Mark::Gap gap) { gap_ = std::max(gap_, gap); }

  void add(Mark::Kind kind, std::string_view text) {
    // However a transpose is written, its marks are ^ and ⊤.
    if (text == "⊤" && (marks_.empty() || !marks_.back().is("^", "{"))) add(Mark::kSign, "^");
    Mark mark{kind,
              std::string(text),
              snippet_.spot(start_).offset,
              std::exchange(gap_, Mark::kNone),
              std::exchange(side_, Mark::kEither),
              start_ < text_.size() && text_[start_] == '\\'};
    if (!accent_.empty() && !mark.is_name() && !mark.is("{")) fail("an accent has to stand on a letter");
    if (mark.is_name() && !accent_.empty()) {
      mark.kind = Mark::kWord;
      mark.text += std::exchange(accent_, "");
    }
    if (mark.side != Mark::kEither && mark.is("<", ">")) mark.text = mark.is("<") ? "⟨" : "⟩";
    if (mark.side != Mark::kEither && mark.is(".")) return;
    if (mark.is("^")) join_label();
    if (!mark.is("}") || !unwrap_letter()) marks_.push_back(std::move(mark));
  }

  // Braces round one letter change nothing, as in \mathbf{x}_k.
  bool unwrap_letter() {
    if (marks_.size() < 2 || !marks_.end()[-2].is("{")) return false;
    Mark letter = marks_.back();
    if (letter.kind == Mark::kLetters && letter.text.size() == 1) letter.kind = Mark::kWord;
    if (letter.kind != Mark::kWord && !letter.is("⊤")) return false;
    marks_.pop_back();
    letter.gap = marks_.back().gap;
    letter.is_command = letter.is_command && letter.text.size() > 1;
    marks_.back() = std::move(letter);
    return true;
  }

  void read_one() {
    const bool is_comment =
        peek() == '#' || (peek() == '%' && is_latex_ && !is_digit(peek(peek(1) == ' ' ? 2 : 1)));
    if (dropped_braces_.contains(at_)) {
      ++at_;
      widen(Mark::kSpace);
    } else if (is_comment) {
      at_ = std::min(text_.find('\n', at_), text_.size());
    } else if (const std::size_t size = number_length(rest(), false); size > 0) {
      at_ += size;
      add(Mark::kNumber, text_.substr(start_, size));
    } else if (is_letter(peek())) {
      do ++at_;
      while (is_letter(peek()) && accent_.empty());
      add(Mark::kLetters, text_.substr(start_, at_ - start_));
    } else if (const Spelling* spelling = spelling_at(rest())) {
      at_ += spelling->written.size();
      read_spelled(*spelling);
    } else if (const std::string_view command = command_at(rest()); !command.empty()) {
      at_ += command.size() + 1;
      add(Mark::kWord, command);
    } else {
      fail(fmt::format("unexpected character '{}'", printable(std::string(rest().substr(
                                                        0, std::max<std::size_t>(utf8_length(rest()), 1))))));
    }
  }

  void read_spelled(const Spelling& spelling) {
    switch (spelling.role) {
      case Spelling::kLeftBar: side_ = Mark::kLeft; return add(Mark::kSign, spelling.plain);
      case Spelling::kRightBar: side_ = Mark::kRight; return add(Mark::kSign, spelling.plain);
      case Spelling::kSign: return add(Mark::kSign, spelling.plain);
      case Spelling::kWord: return add(Mark::kWord, spelling.plain);
      case Spelling::kSubscript:
      case Spelling::kSuperscript: return read_script(spelling);
      case Spelling::kAccent: accent_ = spelling.plain; return;
      case Spelling::kCombining: return accent_last_letter(spelling.plain);
      case Spelling::kSpace: return widen(Mark::kSpace);
      case Spelling::kTypesetSpace:
        return widen(spelling.written == "&" && open_cases_ > 0 ? Mark::kWide : Mark::kTypeset);
      case Spelling::kCalligraphic: return read_calligraphic();
      case Spelling::kWideSpace: return widen(Mark::kWide);
      case Spelling::kLineBreak: return read_line_break();
      case Spelling::kOpening: side_ = Mark::kLeft; return;
      case Spelling::kClosing: side_ = Mark::kRight; return;
      case Spelling::kFont: return;
      case Spelling::kUpright: return read_upright();
      case Spelling::kBlackboard: return read_blackboard();
      case Spelling::kEnvironment: return read_environment(spelling.written);
      case Spelling::kLabel:
        take_argument();
        return widen(spelling.written == "\\hspace" ? Mark::kWide : Mark::kSpace);
      case Spelling::kRewritten: return rewrite(spelling.plain);
    }
  }

  void rewrite(const std::string& text) {
    for (const Mark& mark : read_marks(Snippet::of("", text))) {
      if (mark.kind != Mark::kEnd) add(mark.kind, mark.text);
    }
  }

  void read_script(const Spelling& first) {
    std::string script = first.plain;
    for (const Spelling* more = nullptr; (more = spelling_at(rest())) != nullptr && more->role == first.role;
         at_ += more->written.size())
      script += more->plain;
    rewrite((first.role == Spelling::kSubscript ? "_{" : "^{") + script + "}");
  }

  void accent_last_letter(const std::string& accent) {
    if (marks_.empty() || !marks_.back().is_name() || marks_.back().text.ends_with(accent))
      fail("this accent stands on no letter");
    Mark letter = marks_.back();
    if (letter.kind == Mark::kLetters && letter.text.size() > 1) {
      marks_.back().text.pop_back();
      letter.offset += letter.text.size() - 1;
      letter.text = letter.text.back();
      letter.gap = Mark::kNone;
    } else {
      marks_.pop_back();
    }
    letter.kind = Mark::kWord;
    letter.text += accent;
    marks_.push_back(std::move(letter));
  }

  // \\[2pt] only adds space.
  void read_line_break() {
    widen(Mark::kLineBreak);
    const std::size_t end = rest().find_first_not_of("-0123456789.", 1);
    if (peek() == '[' && end != std::string_view::npos &&
        is_any_of(rest().substr(end, 3), "pt]", "ex]", "em]", "mm]", "cm]"))
      at_ += end + 3;
  }

  // What a command's braces hold, or the one character after it.
  std::string_view take_argument() {
    while (peek() == ' ' || peek() == '*') ++at_;
    const std::size_t first = at_;
    if (peek() != '{') {
      if (!is_letter(peek())) fail("this command needs an argument in braces");
      return text_.substr(at_++, 1);
    }
    for (int depth = 0; at_ < text_.size(); ++at_) {
      depth += peek() == '{' ? 1 : peek() == '}' ? -1 : 0;
      if (depth > kMaxNestedFonts) fail("braces are nested too deeply here");
      if (depth == 0) return text_.substr(first + 1, at_++ - first - 1);
    }
    snippet_.spot(first).fail("this '{' is never closed");
  }

  void read_upright() {
    const std::string_view argument = take_argument();
    std::string word(trim(argument));
    for (std::size_t at = 0; (at = word.find("\\_", at)) != std::string::npos;) word.erase(at, 1);
    const auto is_of_name = [](char c) { return is_letter(c) || is_digit(c) || c == '_'; };
    if (!word.empty() && is_letter(word[0]) && std::ranges::all_of(word, is_of_name)) {
      add(Mark::kWord, word);
      marks_.back().is_command = false;
      return;
    }
    dropped_braces_.insert(at_ - 1);
    at_ = static_cast<std::size_t>(argument.data() - text_.data());
    widen(Mark::kSpace);
  }

  // A set keeps its letter, but a Lyapunov function is not the constant L.
  void read_calligraphic() {
    const std::string letter(trim(take_argument()));
    if (letter.size() != 1 || !is_letter(letter[0])) fail("this command takes one letter");
    add(Mark::kWord, is_any_of(letter, "L", "R", "G", "F", "E") ? letter + "cal" : letter);
    marks_.back().is_command = false;
  }

  // In f_{\mathrm{best}}^k the subscript is part of the name.
  void join_label() {
    const std::size_t count = !marks_.empty() && marks_.back().is("}") ? 5 : 3;
    if (marks_.size() < count) return;
    const auto name = marks_.end() - static_cast<long>(count);
    const Mark& label = name[count == 5 ? 3 : 2];
    const bool is_word =
        label.kind == Mark::kWord && label.text.size() > 1 && !is_greek(label.text) && !label.is("inf");
    if (!name->is_name() || name->is("min", "max") || !name[1].is("_") || (count == 5 && !name[2].is("{")) ||
        !(is_word || label.is("best", "min", "max", "avg")))
      return;
    name->text += "_" + label.text;
    name->kind = Mark::kWord;
    name->is_command = false;
    marks_.erase(name + 1, marks_.end());
  }

  void read_blackboard() {
    const std::string_view letter = trim(take_argument());
    if (!is_any_of(letter, "E", "N", "R"))
      fail(fmt::format("\\mathbb{{{}}} has no meaning in a claim", letter));
    add(letter == "E" ? Mark::kWord : Mark::kSign, letter == "E" ? "E" : letter == "N" ? "ℕ" : "ℝ");
  }

  // Cases that follow no sign and have no "otherwise" are a system of rules with a brace before it, and so
  // only layout.
  void read_environment(const std::string& command) {
    const bool begins = command == "\\begin";
    std::string_view name = take_argument();
    if (name.ends_with('*')) name.remove_suffix(1);
    if (is_any_of(name, "cases", "dcases")) {
      const bool follows_sign = !marks_.empty() &&
                                (marks_.back().kind == Mark::kSign || gap_ < Mark::kLineBreak) &&
                                !marks_.back().is(",", ";", ":", ".");
      const std::string_view inside = rest().substr(0, begins ? rest().find("cases}") : 0);
      const bool is_value =
          begins ? follows_sign || inside.find("otherwise") != std::string_view::npos : open_cases_ > 0;
      open_cases_ += is_value ? (begins ? 1 : -1) : 0;
      if (is_value) return add(Mark::kSign, command + "{cases}");
    } else if (!is_any_of(name, "aligned", "align", "equation", "gather", "gathered", "split", "multline",
                          "eqnarray", "array", "alignat", "alignedat", "displaymath", "subequations")) {
      fail(fmt::format("the environment '{}' has no meaning in a claim", printable(std::string(name))));
    }
    if (begins && is_any_of(name, "array", "alignat", "alignedat")) take_argument();
    if (begins && marks_.size() == 1 && marks_[0].is("\\{")) marks_.clear();
    widen(Mark::kLineBreak);
  }

  static constexpr int kMaxNestedFonts = 20;  // each level reads its argument again

  const Snippet& snippet_;
  std::string_view text_;
  bool is_latex_ = text_.find('\\') != std::string_view::npos;
  std::size_t at_ = 0, start_ = 0;
  Mark::Gap gap_ = Mark::kNone;
  Mark::Side side_ = Mark::kEither;
  std::string accent_;
  int open_cases_ = 0;
  std::set<std::size_t> dropped_braces_;
  std::vector<Mark> marks_;
};

}  // namespace

std::vector<Mark> read_marks(const Snippet& snippet) { return MarkReader(snippet).run(); }

}  // namespace ratecheck::notation
