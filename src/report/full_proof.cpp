#include "report/full_proof.hpp"

#include "base/words.hpp"
#include "certificate/verify.hpp"
#include "prover/written_proof.hpp"
#include "report/statement.hpp"

namespace ratecheck {
namespace {

using induction::Passage;

// GitHub typesets no formula in a folded part, so Markdown gets plain text there.
Markup folded_formula(const Claim& claim, const std::string& formula) {
  return Markup::raw(markup::formula(typeset(claim, formula)).html, markup::code(formula).markdown);
}

Markup passage_markup(const Claim& claim, const Passage& passage) {
  Markup words = passage.heading.empty() ? Markup() : markup::strong(passage.heading + ".") + " ";
  words += passage.words;
  if (!passage.formula.empty()) words += " " + folded_formula(claim, passage.formula);
  std::vector<markup::Row> rows;
  for (const auto& [weight, inequality] : passage.weighted)
    rows.push_back({{folded_formula(claim, weight), folded_formula(claim, inequality)}});
  return markup::paragraph(words) +
         (rows.empty() ? Markup() : markup::table({"weight", "inequality"}, rows, "sum"));
}

// Only names and the built-in titles come here, and those are ASCII.
std::string latex_words(const std::string& words) {
  std::string text;
  for (const char c : words) {
    const bool is_sign = std::string_view("<>|*").find(c) != std::string_view::npos;
    if (is_sign)
      text += fmt::format("${}$", c);
    else if (std::string_view("_&%#${}").find(c) != std::string_view::npos)
      text += fmt::format("\\{}", c);
    else if (c == '^' || c == '~')
      text += fmt::format("\\{}{{}}", c);
    else if (c >= ' ' && c != '\\')
      text += c;
  }
  return text;
}

// In running text, so that LaTeX may break a long formula.
std::string latex_formula(const MathLine& line) {
  Math whole;
  for (const Math& piece : line) whole += piece;
  return "$\\displaystyle " + whole.latex + "$";
}

std::string latex_display(const std::vector<MathLine>& lines) {
  std::vector<std::string> formulas;
  std::ranges::transform(lines, std::back_inserter(formulas), latex_formula);
  return lines.empty() ? "" : "\\begin{formulas}\n" + join(formulas, "\n\n") + "\n\\end{formulas}\n";
}

std::string latex_theorem(const Claim& claim, const induction::Attempt& attempt) {
  std::vector<MathLine> givens, assumptions, bounds;
  const bool bounded = std::ranges::any_of(attempt.arguments, &induction::Argument::bounded);
  for (Definition definition : claim.definitions) {
    if (definition.kind == Definition::kIntegerRange && !bounded) definition.syntax.upper.reset();
    if (!definition.used && !definition.stated) continue;
    if (definition.kind == Definition::kCondition) givens.push_back(typeset(claim, std::string("kappa > 1")));
    if (definition.kind == Definition::kAboveMu)
      givens.push_back(typeset(
          claim,
          std::string(claim.definitions[claim.terms.strong_convexity.value()].stated ? "L > mu" : "L > 0")));
    if (definition.stated && definition.name != "k") givens.push_back(typeset(claim, definition));
  }
  for (const Rule& rule : claim.rules) givens.push_back(typeset(claim, rule));
  for (const Expr& assumption : claim.assumptions) assumptions.push_back(typeset(claim, assumption));
  for (const Expr& bound : claim.bounds) bounds.push_back(typeset(claim, bound));
  std::string text = !claim.has_function() ? ""
                                           : "Take the class of " + latex_words(claim.function_class.title) +
                                                 ". Write $x_\\star$ for a minimiser, $R$ for its distance "
                                                 "from $x_0$, and $\\Delta$ for the gap at $x_0$.\n";
  if (claim.terms.condition && claim.definitions[*claim.terms.condition].used)
    text += "Write $\\kappa = L/\\mu$.\n";
  if (!givens.empty()) text += "Let\n" + latex_display(givens);
  if (!assumptions.empty()) text += "Assume that\n" + latex_display(assumptions);
  const std::string steps = !claim.first_step ? ""
                            : bounded && !claim.steps_go_on
                                ? latex_formula(typeset_steps(claim))
                                : latex_formula(typeset(claim, "k >= " + to_string(*claim.first_step)));
  return text + "Then" + (steps.empty() ? "" : ", for " + steps + ",") +
         (claim.function_class.has(kOnBall) ? " while the run stays in the ball," : "") + "\n" +
         latex_display(bounds);
}

}  // namespace

Markup full_proof_section(const Claim& claim, const induction::Attempt& attempt) {
  Markup invariants, steps;
  for (const induction::Argument& argument : attempt.arguments) {
    for (const std::string& invariant : argument.invariants)
      invariants += markup::display(typeset(claim, invariant));
    for (const Passage& passage : induction::written_proof(claim, argument))
      steps += passage_markup(claim, passage);
  }
  const Markup lead = markup::paragraph(markup::strong("Proof by induction.") + " Each step keeps:");
  return markup::styled("div", "proof",
                        (invariants.empty() ? invariants : lead + invariants) +
                            markup::folded("The proof in full: weighted inequalities and squares", steps));
}

std::string full_proof_latex(const Claim& claim, const induction::Attempt& attempt) {
  std::string text = fmt::format(R"(% {}
\documentclass{{article}}
\usepackage{{amsmath,amssymb,amsthm}}
\newtheorem{{theorem}}{{Theorem}}
\providecommand{{\lt}}{{<}}
\providecommand{{\gt}}{{>}}
\newenvironment{{formulas}}{{\begin{{quote}}\raggedright\setlength{{\lineskip}}{{4pt}}}}{{\end{{quote}}}}
\begin{{document}}
\begin{{theorem}}
{}\end{{theorem}}
\begin{{proof}}
)",
                                 printable(claim.title), latex_theorem(claim, attempt));
  for (const induction::Argument& argument : attempt.arguments) {
    for (const Passage& passage : induction::written_proof(claim, argument)) {
      if (!passage.heading.empty()) text += "\n\\emph{" + latex_words(passage.heading) + ".} ";
      text += latex_words(passage.words) + "\n";
      if (!passage.formula.empty()) text += latex_display({typeset(claim, passage.formula)});
      if (passage.weighted.empty()) continue;
      text += "\\begin{formulas}\n";
      for (const auto& [weight, inequality] : passage.weighted)
        text += latex_formula(typeset(claim, weight)) + "\\quad times\\quad " +
                latex_formula(typeset(claim, inequality)) + "\n\n";
      text += "\\end{formulas}\n";
    }
  }
  return text + "\\end{proof}\n\\end{document}\n";
}

}  // namespace ratecheck
