#include "claim/parser.hpp"

namespace ratecheck {
namespace {

std::size_t node_count(const Expr& expr) {
  std::size_t count = 1;
  for (const Expr& arg : expr.args) count += node_count(arg);
  return count;
}

template <class... Args>
Expr make_node(Op op, Spot spot, std::string name, Args... args) {
  Expr expr{op, std::move(name), 0, {}, std::move(spot)};
  (expr.args.push_back(std::move(args)), ...);
  if (height(expr) > kMaxNesting)
    expr.spot.fail(fmt::format("the expression is nested more than {} deep", kMaxNesting));
  return expr;
}

std::string describe(const Token& token) {
  if (token.kind == Token::kEnd) return "the end of the text";
  return token.kind == Token::kLineEnd ? "the end of the line" : "'" + token.text + "'";
}

class Parser {
 public:
  // Only a method has lines; elsewhere a line break is a space.
  Parser(const Snippet& snippet, bool has_lines) : tokens_(tokenize(snippet)) {
    if (has_lines) return;
    refuse_joined_lines();
    std::erase_if(tokens_, [](const Token& token) { return token.kind == Token::kLineEnd; });
  }

  Expr whole_expression() {
    Expr expr = disjunction();
    finish_line();
    return expr;
  }

  std::vector<Assignment> rules() {
    std::vector<Assignment> rules;
    while (peek().kind != Token::kEnd) {
      if (peek().kind != Token::kName) peek().spot.fail("expected a rule such as x[k+1] = ..., or c = ...");
      Expr target = primary();
      if (target.op != Op::kName && target.op != Op::kElement)
        target.spot.fail("a rule defines a constant (c = ...) or a sequence (x[k+1] = ...)");
      if (!take("=")) peek().spot.fail("expected '=', found " + describe(peek()));
      rules.push_back({std::move(target), disjunction()});
      finish_line();
    }
    return rules;
  }

  std::vector<Declaration> declarations() {
    std::vector<Declaration> all;
    while (peek().kind != Token::kEnd) {
      std::vector<Expr> targets = {declared_name()};
      while (take(",")) targets.push_back(declared_name());
      if (!take(":") || peek().kind != Token::kName)
        peek().spot.fail("expected ':' and a class, as in f: smooth-convex(L)");
      Expr kind = make_node(Op::kCall, peek().spot, "");
      while (peek().kind == Token::kName || peek().is("-")) kind.name += next().text;
      if (const Token& opener = peek(); take("(") && !take(")")) {
        do kind.args.push_back(sum());
        while (take(","));
        close(opener, ")");
      }
      for (Expr& target : targets) all.push_back({std::move(target), kind});
      if (!take(",")) finish_line();
    }
    return all;
  }

  ParameterSyntax parameter() {
    ParameterSyntax syntax;
    if (is_interval()) {
      syntax.kind = ParameterSyntax::kRealRange;
      syntax.lower_open = next().is("(");
      syntax.lower = interval_end("-");
      expect(",");
      syntax.upper = interval_end("+");
      if (!peek().is(")") && !peek().is("]")) unexpected("')' or ']'");
      syntax.upper_open = next().is(")");
    } else {
      syntax.lower = sum();
      if (take("..")) {
        syntax.kind = ParameterSyntax::kIntegerRange;
        syntax.upper_open = take("inf");
        syntax.upper = syntax.upper_open ? end_of_trials(*syntax.lower) : sum();
      }
    }
    finish_line();
    return syntax;
  }

 private:
  Expr declared_name() {
    const Token& name = next();
    if (name.kind != Token::kName) name.spot.fail("expected a name, as in f: smooth-convex(L)");
    const Token& opener = peek();
    if (!take("[")) return make_node(Op::kName, name.spot, name.text);
    Expr first = sum();
    if (!take("..")) peek().spot.fail("expected a range, as in f[1..m]: smooth-convex(L)");
    Expr several = make_node(Op::kName, name.spot, name.text, std::move(first), sum());
    close(opener, "]");
    return several;
  }

  // Joined, the two lines "a <= b" and "-c <= d" would read as the chain a <= b - c <= d.
  void refuse_joined_lines() const {
    const auto compares = [](const Token& token) {
      return token.kind == Token::kSymbol && token.text.find_first_of("<>=") != std::string::npos;
    };
    for (auto end = tokens_.begin(); end->kind != Token::kEnd; ++end) {
      if (end->kind != Token::kLineEnd || !(end[1].is("-") || end[1].is("+"))) continue;
      const auto next_end = std::ranges::find(end + 1, tokens_.end(), Token::kLineEnd, &Token::kind);
      if (end->text == ";" ||
          (std::any_of(tokens_.begin(), end, compares) && std::any_of(end, next_end, compares))) {
        end[1].spot.fail(
            "this may start a new line or continue the one before; write separate comparisons as a list, "
            "[\"...\", \"...\"], or end the line before with the sign");
      }
    }
  }

  const Token& peek(std::size_t more = 0) const { return tokens_[std::min(at_ + more, tokens_.size() - 1)]; }
  const Token& next() { return tokens_[std::min(at_++, tokens_.size() - 1)]; }

  bool take(std::string_view symbol) {
    const bool found = is_any_of(peek().kind, Token::kSymbol, Token::kName) && peek().text == symbol;
    if (found) ++at_;
    return found;
  }

  [[noreturn]] void unexpected(const std::string& wanted) const {
    const Token& token = peek();
    std::string hint;
    if (is_any_of(token.kind, Token::kName, Token::kNumber) || token.is("(") || token.is("√"))
      hint = "; a product needs '*'";
    if (token.is("=")) hint = "; a comparison is written '=='";
    if (token.is(",") && peek(1).kind == Token::kNumber) hint = "; decimals are written with a point";
    token.spot.fail(fmt::format("expected {}, found {}{}", wanted, describe(token), hint));
  }

  void expect(std::string_view symbol) {
    if (!take(symbol)) unexpected(fmt::format("'{}'", symbol));
  }

  void close(const Token& opener, std::string_view closer) {
    if (take(closer)) return;
    if (peek().kind == Token::kEnd || peek().spot.place().line != tokens_[at_ - 1].spot.place().line)
      opener.spot.fail(fmt::format("this '{}' is never closed", opener.text));
    unexpected(fmt::format("'{}'", closer));
  }

  void finish_line() {
    if (peek().kind != Token::kEnd && peek().kind != Token::kLineEnd) unexpected("an operator");
    next();
  }

  // An interval opens with a bracket that holds a comma of its own.
  bool is_interval() const {
    int depth = 0;
    for (const Token& token : tokens_) {
      if (token.is("(") || token.is("[")) ++depth;
      if (token.is(")") || token.is("]")) --depth;
      if (depth <= 0) return false;
      if (depth == 1 && token.is(",")) return true;
    }
    return false;
  }

  static Expr end_of_trials(const Expr& first) {
    const bool is_number = first.op == Op::kNumber;
    const Expr more = literal(kTrialSteps - 1 + (is_number ? first.value : 0), first.spot);
    return is_number ? more : make_node(Op::kAdd, first.spot, "", first, more);
  }

  std::optional<Expr> interval_end(std::string_view sign) {
    const std::size_t signs = peek().is(sign) ? 1 : 0;
    if (peek(signs).text != "inf" || (signs == 0 && sign == "-")) return sum();
    at_ += signs + 1;
    return std::nullopt;
  }

  Expr left_to_right(Precedence level, Expr (Parser::*operand)()) {
    Expr left = (this->*operand)();
    while (const auto op = find_operator(peek().text, level)) {
      const Token& token = next();
      left = make_node(*op, token.spot, "", std::move(left), (this->*operand)());
    }
    return left;
  }

  Expr disjunction() { return left_to_right(kOfOr, &Parser::conjunction); }
  Expr conjunction() { return left_to_right(kOfAnd, &Parser::comparison); }
  Expr sum() { return left_to_right(kOfSum, &Parser::product); }
  Expr product() { return left_to_right(kOfProduct, &Parser::signed_power); }

  Expr comparison() {
    Expr chain = sum();
    for (bool first = true; const auto relation = find_operator(peek().text, kOfComparison); first = false) {
      const Token& token = next();
      if (first) {
        chain = make_node(*relation, token.spot, "", std::move(chain), sum());
        continue;
      }
      // The middle term is copied, so nested chains could double in size at each level.
      const Expr& middle = (chain.op == Op::kAnd ? chain.args[1] : chain).args[1];
      if (node_count(middle) > tokens_.size()) token.spot.fail("chained comparisons are nested too deeply");
      Expr link = make_node(*relation, token.spot, "", middle, sum());
      chain = make_node(Op::kAnd, token.spot, "", std::move(chain), std::move(link));
    }
    return chain;
  }

  // -a^2 is -(a^2), a^-2 is allowed, and a^b^c is a^(b^c).
  Expr signed_power() {
    if (++depth_ > kMaxNesting)
      peek().spot.fail(fmt::format("the expression is nested more than {} deep", kMaxNesting));
    Expr result;
    const Token& first = peek();
    if (take("-")) {
      result = make_node(Op::kNegate, first.spot, "", signed_power());
    } else if (take("+")) {
      result = signed_power();
    } else if (take("√")) {
      result = peek().is("(") ? raised(make_node(Op::kCall, first.spot, "sqrt", primary()))
                              : make_node(Op::kCall, first.spot, "sqrt", signed_power());
    } else {
      result = raised(primary());
    }
    --depth_;
    return result;
  }

  Expr raised(Expr base) {
    const Token& caret = peek();
    if (!take("^") && !take(".^")) return base;
    return make_node(caret.is("^") ? Op::kPower : Op::kDotPower, caret.spot, "", std::move(base),
                     signed_power());
  }

  Expr primary() {
    const Token& token = next();
    if (token.kind == Token::kNumber) return number(token);
    if (token.kind == Token::kName) return named(token);
    if (token.is("(")) {
      Expr inner = disjunction();
      close(token, ")");
      return inner;
    }
    if (token.is("‖") || token.is("|")) {
      Expr inner = sum();
      close(token, token.text);
      return make_node(Op::kCall, token.spot, token.is("|") ? "abs" : "norm", std::move(inner));
    }
    if (token.is("⟨")) {
      Expr left = sum();
      expect(",");
      Expr right = sum();
      close(token, "⟩");
      return make_node(Op::kCall, token.spot, "dot", std::move(left), std::move(right));
    }
    const bool starred = at_ >= 2 && tokens_[at_ - 2].is("*");
    token.spot.fail(fmt::format("expected a number, a name or '(', found {}{}", describe(token),
                                starred ? "; x* and f* are written x_star and f_star" : ""));
  }

  static Expr number(const Token& token) {
    const auto value = parse_rational(token.text);
    if (!value)
      token.spot.fail(
          fmt::format("a number may have at most {0} digits and an exponent of at most {0}", kMaxDigits));
    return {Op::kNumber, token.text, *value, {}, token.spot};
  }

  Expr named(const Token& name) {
    std::optional<Expr> element;
    if (const Token& opener = peek(); take("[")) {
      element = make_node(Op::kElement, name.spot, name.text, sum());
      close(opener, "]");
    }
    const Token& opener = peek();
    if (!take("(")) return element ? std::move(*element) : make_node(Op::kName, name.spot, name.text);
    Expr call = make_node(Op::kCall, name.spot, name.text, disjunction());
    if (element) {
      element->op = Op::kComponent;
      call.args.push_back(std::move(*element));
    } else if (take("for")) {
      call = name.text == "mean" ? mean(name, std::move(call.args[0]))
                                 : reduction(name, std::move(call.args[0]));
    } else if (name.text == "pick") {
      if (!take("..")) name.spot.fail("pick takes a range, as in pick(1..m)");
      call = make_node(Op::kPick, name.spot, name.text, std::move(call.args[0]), sum());
    } else {
      while (take(",")) call.args.push_back(disjunction());
    }
    close(opener, ")");
    return call;
  }

  Expr mean(Token name, Expr term) {
    name.text = "sum";
    Expr total = reduction(name, std::move(term));
    Expr count = count_of(total.args[1], total.args[2]);
    if (node_count(count) > tokens_.size()) name.spot.fail("means are nested too deeply");
    return make_node(Op::kDivide, name.spot, "", std::move(total), std::move(count));
  }

  Expr reduction(const Token& name, Expr term) {
    const std::optional<Op> kind = find_operator(name.text, kOfName);
    if (!kind) name.spot.fail("only sum, mean, prod, min and max take 'for'");
    if (peek().kind != Token::kName) unexpected("a name for the index");
    const Token& variable = next();
    if (!take("in")) peek().spot.fail("expected 'in', as in sum(x[i] for i in 0..k)");
    Expr first = sum();
    expect("..");
    return make_node(*kind, name.spot, variable.text, std::move(term), std::move(first), sum());
  }

  std::vector<Token> tokens_;
  std::size_t at_ = 0;
  int depth_ = 0;
};

}  // namespace

Expr count_of(const Expr& first, const Expr& last) {
  if (first.op == Op::kNumber && first.value == 1) return last;
  return make_node(Op::kAdd, last.spot, "",
                   first.is_zero() ? last : make_node(Op::kSubtract, last.spot, "", last, first),
                   literal(1, last.spot));
}

std::vector<Declaration> parse_declarations(const Snippet& snippet) {
  return Parser(snippet, true).declarations();
}
Expr parse_expression(const Snippet& snippet) { return Parser(snippet, false).whole_expression(); }
std::vector<Assignment> parse_rules(const Snippet& snippet) { return Parser(snippet, true).rules(); }
ParameterSyntax parse_parameter(const Snippet& snippet) { return Parser(snippet, false).parameter(); }

}  // namespace ratecheck
