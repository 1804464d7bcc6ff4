#include "notation/spellings.hpp"

#include <algorithm>
#include <map>

#include <boost/algorithm/string/split.hpp>

#include "claim/lexer.hpp"
#include "text/greek.hpp"

namespace ratecheck::notation {
namespace {

struct Row {
  Spelling::Role role;
  std::string_view plain;
  std::string_view written;  // the spellings, with a space between them
};

// clang-format off
constexpr Row kRows[] = {
    {Spelling::kSign, "<=", R"(<= ≤ ⩽ ≦ \le \leq \leqslant \leqq)"},
    {Spelling::kSign, ">=", R"(>= ≥ ⩾ ≧ \ge \geq \geqslant \geqq)"},
    {Spelling::kSign, "<", R"(< \lt)"}, {Spelling::kSign, ">", R"(> \gt)"},
    {Spelling::kSign, "!=", R"(!= ~= ≠ \ne \neq)"}, {Spelling::kSign, "==", "=="}, {Spelling::kSign, "=", "="},
    {Spelling::kSign, ":=", R"(:= ≔ ≜ ← \coloneqq \triangleq \leftarrow \gets)"},
    {Spelling::kSign, "∈", R"(∈ ∊ \in)"}, {Spelling::kSign, "∀", R"(∀ \forall)"},
    {Spelling::kSign, "+", "+"}, {Spelling::kSign, "-", "- − – — ‐ ‑"},
    {Spelling::kSign, "*", R"(* ∗ ⋆ ★ \ast \star)"}, {Spelling::kSign, "·", R"(· ⋅ ∙ × \cdot \times)"},
    {Spelling::kSign, "/", R"(/ ÷ ∕ ⁄ \div \slash)"}, {Spelling::kSign, "^", "^ **"}, {Spelling::kSign, "_", "_"},
    {Spelling::kSign, ".*", R"(.* ⊙ \odot)"}, {Spelling::kSign, "./", R"(./ ⊘ \oslash)"}, {Spelling::kSign, ".^", ".^"},
    {Spelling::kSign, "..", R"(.. ... … ⋯ \dots \ldots \cdots \dotsc)"},
    {Spelling::kSign, ".", "."}, {Spelling::kSign, ",", ","}, {Spelling::kSign, ";", ";"},
    {Spelling::kSign, ":", R"(: \colon)"}, {Spelling::kSign, "'", "' ′"}, {Spelling::kSign, "⊤", R"(⊤ \top \intercal)"},
    {Spelling::kSign, "(", "("}, {Spelling::kSign, ")", ")"},
    {Spelling::kSign, "[", R"([ \lbrack)"}, {Spelling::kSign, "]", R"(] \rbrack)"},
    {Spelling::kSign, "{", "{"}, {Spelling::kSign, "}", "}"},
    {Spelling::kSign, "\\{", R"(\{ \lbrace)"}, {Spelling::kSign, "\\}", R"(\} \rbrace)"},
    {Spelling::kSign, "⟨", "⟨ \u2329 \u3008 \\langle"}, {Spelling::kSign, "⟩", "⟩ \u232A \u3009 \\rangle"},
    {Spelling::kSign, "⌊", R"(⌊ \lfloor)"}, {Spelling::kSign, "⌋", R"(⌋ \rfloor)"},
    {Spelling::kSign, "⌈", R"(⌈ \lceil)"}, {Spelling::kSign, "⌉", R"(⌉ \rceil)"},
    {Spelling::kSign, "‖", R"(‖ ∥ || \| \Vert \parallel)"}, {Spelling::kSign, "|", R"(| ∣ \vert \mid)"},
    {Spelling::kLeftBar, "‖", R"(\lVert)"}, {Spelling::kRightBar, "‖", R"(\rVert)"},
    {Spelling::kLeftBar, "|", R"(\lvert)"}, {Spelling::kRightBar, "|", R"(\rvert)"},
    {Spelling::kSign, "∇", R"(∇ 𝛻 \nabla)"}, {Spelling::kSign, "∂", R"(∂ \partial)"}, {Spelling::kSign, "√", R"(√ \sqrt)"},
    {Spelling::kSign, "∑", R"(∑ \sum)"}, {Spelling::kSign, "∏", R"(∏ \prod)"},
    {Spelling::kSign, "\\frac", R"(\frac \dfrac \tfrac \cfrac \nicefrac \sfrac)"},
    {Spelling::kSign, "%", R"(\bmod)"}, {Spelling::kSign, "ℕ", "ℕ"}, {Spelling::kSign, "ℝ", "ℝ"},
    {Spelling::kWord, "inf", R"(∞ \infty)"}, {Spelling::kWord, "infimum", R"(\inf)"}, {Spelling::kWord, "max", R"(\sup)"},
    {Spelling::kWord, "and", R"(∧ \land \wedge)"}, {Spelling::kWord, "or", R"(∨ \lor \vee)"},
    {Spelling::kWord, "ell", R"(ℓ \ell)"}, {Spelling::kWord, "h", "ℎ"}, {Spelling::kWord, "mu", "µ"},
    {Spelling::kWord, "Delta", "∆"}, {Spelling::kWord, "epsilon", R"(ϵ 𝜖 \varepsilon)"},
    {Spelling::kWord, "phi", R"(ϕ 𝜙 \varphi)"}, {Spelling::kWord, "theta", R"(ϑ \vartheta)"},
    {Spelling::kWord, "kappa", R"(ϰ \varkappa)"}, {Spelling::kWord, "rho", R"(ϱ \varrho)"},
    {Spelling::kAccent, "bar", R"(\bar \overline)"}, {Spelling::kCombining, "bar", "\u0304 \u0305"},
    {Spelling::kAccent, "hat", R"(\hat \widehat)"}, {Spelling::kCombining, "hat", "\u0302"},
    {Spelling::kAccent, "tilde", R"(\tilde \widetilde)"}, {Spelling::kCombining, "tilde", "\u0303"},
    {Spelling::kSpace, "", "\t \r \\! \u00A0 \u2009 \u200A \u200B \u202F \u2061 \u2062 \uFEFF {}"},
    {Spelling::kTypesetSpace, "", "~ & \\, \\; \\: \\enspace \\thinspace \u2002 \u2003"},
    {Spelling::kWideSpace, "", R"($ \( \) \[ \] \quad \qquad && \eqno)"}, {Spelling::kLineBreak, "", "\n \\\\ \\cr \\newline"},
    {Spelling::kOpening, "", R"(\left \bigl \Bigl \biggl \Biggl)"},
    {Spelling::kClosing, "", R"(\right \bigr \Bigr \biggr \Biggr)"},
    {Spelling::kFont, "", R"(\big \Big \bigg \Bigg \middle \limits \nolimits \displaystyle \textstyle \nonumber \notag)"},
    {Spelling::kFont, "", R"(\mathbf \boldsymbol \bm \bf \rm \vec \mathop \textbf \qedhere \Box \State)"},
    {Spelling::kCalligraphic, "", R"(\mathcal \mathscr)"},
    {Spelling::kUpright, "", R"(\mathrm \operatorname \text \textrm \textup \textnormal \mbox \mathsf \mathit)"},
    {Spelling::kBlackboard, "", R"(\mathbb)"}, {Spelling::kEnvironment, "", R"(\begin \end)"},
    {Spelling::kLabel, "", R"(\label \tag \hspace \phantom)"},
    {Spelling::kRewritten, "(1/2)", "½"}, {Spelling::kRewritten, "(1/4)", "¼"}};

// Each character, and below it what it stands for.
constexpr std::string_view kLowered = "₀ ₁ ₂ ₃ ₄ ₅ ₆ ₇ ₈ ₉ ₊ ₋ ₌ ₍ ₎ ᵢ ⱼ ₖ ₗ ₘ ₙ ₛ ₜ",
                           kLoweredPlain = "0123456789+-=()ijklmnst";
constexpr std::string_view kRaised = "⁰ ¹ ² ³ ⁴ ⁵ ⁶ ⁷ ⁸ ⁹ ⁺ ⁻ ⁽ ⁾ ⁱ ʲ ᵏ ᵐ ⁿ ˢ ᵗ ᴷ ᴺ ᵀ ᐟ",
                           kRaisedPlain = "0123456789+-()ijkmnstKNT/";
// Commands that the reader knows as names, and whose first letter TOML would take for an escape.
constexpr std::string_view kNamedCommands[] = {"norm", "floor"};
// clang-format on

std::vector<std::string> split(std::string_view list) {
  std::vector<std::string> parts;
  boost::split(parts, list, [](char c) { return c == ' '; });
  return parts;
}

std::string utf8(unsigned code) {
  const auto later = [&](unsigned shift) { return static_cast<char>(0x80U | ((code >> shift) & 0x3FU)); };
  if (code < 0x800U) return {static_cast<char>(0xC0U | (code >> 6U)), later(0)};
  return {static_cast<char>(0xF0U | (code >> 18U)), later(12), later(6), later(0)};
}

using Table = std::map<std::string, Spelling, std::less<>>;

void add(Table& table, const std::string& written, std::string_view plain, Spelling::Role role) {
  table.emplace(written, Spelling{written, std::string(plain), role});
}

// A PDF gives its italic and bold letters as those of Unicode's mathematical alphabets.
void add_alphabets(Table& table) {
  constexpr unsigned kLatin = 0x1D400, kLatinStyles = 13, kMathGreek = 0x1D6A8, kGreekStyles = 5,
                     kGreekStyleSize = 58, kLetters = 26;
  for (unsigned i = 0; i < 2 * kLetters * kLatinStyles; ++i) {
    const char letter = static_cast<char>((i / kLetters % 2 == 0 ? 'A' : 'a') + i % kLetters);
    add(table, utf8(kLatin + i), {&letter, 1}, Spelling::kWord);
  }
  for (const unsigned first : {U'α', U'Α'}) {
    for (unsigned code = first; code <= first + (U'ω' - U'α'); ++code) {
      // Where a final sigma would stand, the capitals have a gap.
      const std::string name = greek_name(utf8(code == U'Σ' - 1 ? code + 1 : code));
      add(table, "\\" + name, name, Spelling::kWord);
      add(table, utf8(code), name, Spelling::kWord);
      for (unsigned style = 0; style < kGreekStyles; ++style)
        add(table, utf8(kMathGreek + style * kGreekStyleSize + (first == U'α' ? kLetters : 0) + code - first),
            name, Spelling::kWord);
    }
  }
}

Table make_table() {
  Table table;
  add(table, " ", "", Spelling::kSpace);
  add(table, "\\ ", "", Spelling::kTypesetSpace);
  add(table, "\\\n", "", Spelling::kLineBreak);
  for (const Row& row : kRows) {
    for (const std::string& written : split(row.written)) add(table, written, row.plain, row.role);
  }
  const auto add_scripts = [&](std::string_view list, std::string_view plain, Spelling::Role role) {
    const std::vector<std::string> written = split(list);
    for (std::size_t i = 0; i < written.size(); ++i) add(table, written[i], plain.substr(i, 1), role);
  };
  add_scripts(kLowered, kLoweredPlain, Spelling::kSubscript);
  add_scripts(kRaised, kRaisedPlain, Spelling::kSuperscript);
  add_alphabets(table);
  return table;
}

}  // namespace

std::string_view command_at(std::string_view text) {
  if (!text.starts_with('\\')) return {};
  text.remove_prefix(1);
  return {text.begin(), std::ranges::find_if_not(text, is_letter)};
}

const Spelling* spelling_at(std::string_view text) {
  static const Table table = make_table();
  constexpr std::size_t kLongestSign = 4;  // in bytes
  const std::size_t letters = command_at(text).size();
  for (std::size_t size = letters > 0 ? letters + 1 : kLongestSign; size > letters; --size) {
    if (const auto found = table.find(text.substr(0, size)); found != table.end()) return &found->second;
  }
  return nullptr;
}

bool starts_with_command(std::string_view text) {
  const std::string_view command = command_at(text);
  return !command.empty() &&
         (spelling_at(text) != nullptr || std::ranges::count(kNamedCommands, command) > 0);
}

bool is_greek(std::string_view name) {
  const Spelling* known = spelling_at("\\" + std::string(name));
  return known != nullptr && known->role == Spelling::kWord && known->plain == name;
}

std::string_view accent_of(std::string_view name) {
  const Row* found = std::ranges::find_if(
      kRows, [&](const Row& row) { return row.role == Spelling::kAccent && name.ends_with(row.plain); });
  return found == std::end(kRows) ? "" : found->plain;
}

}  // namespace ratecheck::notation
