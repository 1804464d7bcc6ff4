#include "report/markup.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/words.hpp"
#include "plot/escape.hpp"

namespace ratecheck {
namespace {

Markup between(const Markup& open, const Markup& content, const Markup& close) {
  return open + content + close;
}

// Backticks that the text cannot close.
std::string backticks_for(const std::string& text, std::size_t least) {
  std::string fence(least, '`');
  while (text.find(fence) != std::string::npos) fence += '`';
  return fence;
}

std::string on_one_line(const std::string& text) {
  std::string line = visible_text(text);
  std::ranges::replace_if(
      line, [](char c) { return c == '\n' || c == '\r' || c == '\t'; }, ' ');
  return line;
}

std::string percent_encoded(const std::string& target) {
  std::string encoded;
  for (const char c : target) {
    const auto byte = static_cast<unsigned char>(c);
    const bool plain = std::isalnum(byte) != 0 ||
                       std::string_view("-._/").find(c) != std::string_view::npos ||
                       (c == '#' && encoded.empty());
    encoded += plain ? std::string(1, c) : fmt::format("%{:02X}", byte);
  }
  return encoded;
}

// MathML Core never breaks a line, so each piece is an element of its own.
std::string mathml_pieces(const MathLine& line) {
  std::string html;
  for (const Math& piece : line) html += (html.empty() ? "<math>" : "<wbr><math>") + piece.mathml + "</math>";
  return html;
}

std::string latex_of(const MathLine& line) {
  Math whole;
  for (const Math& piece : line) whole += piece;
  return whole.latex;
}

// A bar ends a cell even inside a code span.
std::string cell_text(const std::string& markdown) {
  std::string text;
  for (const char c : markdown) text += c == '|' && !text.ends_with('\\') ? "\\|" : std::string(1, c);
  return text;
}

}  // namespace

Markup::Markup(const std::string& text) : html(escape_xml(text)), markdown(escape_markdown(text)) {
  if (text.starts_with(' ')) markdown.insert(0, " ");
  if (text.ends_with(' ') && !markdown.ends_with(' ')) markdown += ' ';
}

Markup Markup::raw(std::string html, std::string markdown) {
  Markup made;
  made.html = std::move(html);
  made.markdown = std::move(markdown);
  return made;
}

Markup& Markup::operator+=(const Markup& next) {
  html += next.html;
  markdown += next.markdown;
  pictures.insert(pictures.end(), next.pictures.begin(), next.pictures.end());
  return *this;
}

namespace markup {

Markup strong(const Markup& text) {
  return between(Markup::raw("<strong>", "**"), text, Markup::raw("</strong>", "**"));
}

Markup code(const std::string& text) {
  const std::string fence = backticks_for(text, 1);
  return Markup::raw("<code>" + escape_xml(text) + "</code>",
                     fmt::format("{0}{1}{2}{1}{0}", fence, fence.size() > 1 ? " " : "", on_one_line(text)));
}

Markup link(const Markup& text, const std::string& target) {
  const std::string address = percent_encoded(target);
  return between(Markup::raw("<a href=\"" + address + "\">", "["), text,
                 Markup::raw("</a>", "](" + address + ")"));
}

// The backticks keep Markdown's own escapes and emphasis out of the formula.
Markup formula(const MathLine& line) {
  return Markup::raw("<span class=\"formula\">" + mathml_pieces(line) + "</span>",
                     "$`" + latex_of(line) + "`$");
}

Markup separated(const std::vector<Markup>& parts, const Markup& separator) {
  Markup whole;
  for (const Markup& part : parts) {
    if (!part.empty()) whole += whole.empty() ? part : separator + part;
  }
  return whole;
}

Markup formulas(const std::vector<MathLine>& lines) {
  std::vector<Markup> parts(lines.size());
  std::ranges::transform(lines, parts.begin(), formula);
  return lines.empty() ? Markup()
                       : styled("span", "formulas", separated(parts, Markup::raw("", ", &ensp; ")));
}

std::string attribute(std::string_view name, const std::string& value) {
  return value.empty() ? "" : fmt::format(" {}=\"{}\"", name, escape_xml(value));
}

Markup element(std::string_view tag, const std::string& attributes, Markup content) {
  const bool in_line = tag == "span" || tag == "td" || tag == "th" || tag == "dt";
  content.html = fmt::format("<{0}{1}>{2}</{0}>{3}", tag, attributes, content.html, in_line ? "" : "\n");
  return content;
}

Markup heading(int level, const Markup& text, const std::string& anchor) {
  const std::string target = anchor.empty() ? "" : "<a" + attribute("id", anchor) + "></a>\n\n";
  return between(Markup::raw("", target + std::string(static_cast<std::size_t>(level), '#') + " "),
                 element(fmt::format("h{}", level), attribute("id", anchor), text), Markup::raw("", "\n\n"));
}

Markup paragraph(const Markup& text, const std::string& style) {
  return text.empty() ? Markup() : styled("p", style, text) + Markup::raw("", "\n\n");
}

Markup display(const MathLine& line) {
  return Markup::raw("<div class=\"display\">" + mathml_pieces(line) + "</div>\n",
                     "```math\n" + latex_of(line) + "\n```\n\n");
}

Markup code_block(const std::vector<std::string>& lines) {
  const std::string text = visible_text(join(lines, "\n"));
  return Markup::raw("<pre>" + escape_xml(text) + "</pre>\n",
                     fmt::format("{0}text\n{1}\n{0}\n\n", backticks_for(text, 3), text));
}

Markup folded(const std::string& summary, const Markup& content) {
  const std::string open = "<details><summary>" + escape_xml(on_one_line(summary)) + "</summary>\n";
  return between(Markup::raw(open, open + "\n"), content, Markup::raw("</details>\n", "</details>\n\n"));
}

Markup figure(const std::string& name, const Plot& plot, const Markup& caption) {
  const Markup::Picture picture{fmt::format("{}/{}.svg", kPlotFolder, name), to_svg(plot)};
  Markup content = Markup::raw(
      picture.svg, fmt::format("![{}]({})\n\n", escape_markdown(plot.title), percent_encoded(picture.path)));
  content.pictures.push_back(picture);
  if (!caption.empty()) content += element("figcaption", "", caption) + Markup::raw("", "\n\n");
  return element("figure", "", content);
}

Markup facts(const std::vector<Fact>& list) {
  Markup lines;
  for (const auto& [label, text] : list) {
    if (text.empty()) continue;
    lines += between(Markup::raw("", "- **"), element("dt", "", label), Markup::raw("", ":** "));
    lines += element("dd", "", text) + Markup::raw("", "\n");
  }
  return lines.empty() ? lines : element("dl", "", lines) + Markup::raw("", "\n");
}

Markup table(const std::vector<std::string>& header, const std::vector<Row>& rows, const std::string& style) {
  Markup head;
  std::string rule = "|\n";
  for (const std::string& label : header) {
    head += Markup::raw("", "| ") + element("th", "", label) + Markup::raw("", " ");
    rule += "|---";
  }
  Markup body;
  for (const Row& row : rows) {
    Markup line;
    for (std::size_t i = 0; i < row.cells.size(); ++i) {
      Markup cell = row.cells[i];
      cell.markdown = "| " + cell_text(cell.markdown) + " ";
      // A phone stacks the cells of a wide table, each under its label.
      line += element("td", style == "stacking" ? attribute("data-label", header[i]) : "", cell);
    }
    body += element("tr", row.attributes, line) + Markup::raw("", "|\n");
  }
  const Markup whole = element("thead", "", element("tr", "", head)) + Markup::raw("", rule + "|\n") +
                       element("tbody", "", body) + Markup::raw("", "\n");
  return styled("div", "scroll", styled("table", style, whole));
}

}  // namespace markup
}  // namespace ratecheck
