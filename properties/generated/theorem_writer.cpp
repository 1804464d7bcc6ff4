// Claims at and just past the edge of what induction can prove. Those of claim_writer.cpp are seldom so near.

#include <regex>

#include "claim_writer.hpp"

namespace ratecheck::generated {
namespace {

// With every first choice, the claim is true.
constexpr const char* kTheorems[] = {
    R"(class = '{smooth-convex|smooth|quadratic|smooth-pl}'
method = 'x[k+1] = {x[k] - a*grad(x[k])|project(x[k] - a*grad(x[k]))|x[k] - a*grad(x[k]); x[3] = x[0]}'
{|invariant = '{2|1|5}*a*k*(f(x[k]) - f_star) + norm(x[k] - x_star)^2 <= R^2'}
bound = 'f({x[k]|x[k-1]|x[k+1]|sum(x[i] for i in {1|0}..k)/k}) - f_star <= R^2/({2|4|5}*a*{k|(k + 1)|k^2})'
[params]
a = '{(0, 1/L]|1/L|(0, 2/L]|[1/L, 1.5/L]}')",
    R"(class = '{smooth-strongly-convex|quadratic|smooth-pl}'
method = 'x[k+1] = x[k] - a*grad(x[k])'
bound = '{norm(x[k] - x_star)|norm(grad(x[k]))/L|sqrt(2*norm(x[k] - x_star)^2/2)} <= {r^k|r^(k+1)|r^(k/2)|r^(2*k)|exp(-{1|2}*k*a*mu)}*R'
[params]
r = '{max(abs(1 - a*mu), abs(1 - a*L))|1 - a*mu|min(abs(1 - a*mu), abs(1 - a*L))|(kappa - 1)/(kappa + 1)}'
a = '{(0, 2/L)|1/L|2/(mu + L)|(0, 1/L]}'
{|kappa = '[1, 9]'|kappa = 4})",
    R"(class = '{smooth|smooth-convex|smooth-pl}'
method = 'x[k+1] = x[k] - a*grad(x[k])'
bound = '{min|max|sum}(norm(grad(x[{i|i+1}]))^2 for i in 0..{k-1|k}) <= {2|1|1/2}*Delta/(a*{k|(k + 1)|1})'
[params]
a = '{(0, 1/L]|(0, 2/L)}')",
    R"toml(class = '{composite-convex|composite-strongly-convex}'
method = """y[0] = x[0]; t[0] = {1|2|1/2}; t[k+1] = (1 + sqrt(1 + {4|3|5}*t[k]^2))/2
x[k+1] = prox_h(y[k] - grad(y[k])/L, {1|2|1/2}/L); y[k+1] = x[k+1] + (t[k] {- 1|+ 1|})/t[k+1]*(x[k+1] - x[k])"""
invariant = ['t[k-1] >= (k + {1|0|2})/2',
  't[k-1]^2*(F(x[k]) - F_star) + L/2*norm(x[k] + t[k]*(y[k] - x[k]) - x_star)^2 <= L*R^2/{2|1|3}']
bound = 'F({x|y}[k]) - F_star <= {2|1/2|4}*L*R^2/(k + {1|0|4})^2'
[params])toml",
    R"(class = '{lipschitz-convex|lipschitz-strongly-convex|weakly-convex}'
method = 'x[k+1] = x[k] - R/(G*sqrt(N + {1|0|3}))*grad(x[k])'
bound = '{min(f(x[i]) for i in 0..N)|f(x[N])|f(sum(x[i] for i in 0..N)/(N + 1))} - f_star <= {1|0.7|2}*G*R/sqrt(N + {1|5})'
[params]
N = '1..12')",
    R"(class = '{strongly-convex|convex}'
method = 'x[k+1] = {prox(x[k], a)|x[k] - a*grad(prox(x[k], a))}'
{|assume = 'a <= 2'|assume = 'k >= 3'}
bound = '{norm(x[k] - x_star) <= R/(1 + {0|1}*a)^k|f(x[k]) - f_star <= R^2/({2|5}*a*k)|f(x[k+1]) <= f(x[k]) - {1|2}*norm(x[k+1] - x[k])^2/a}'
[params]
a = '{(0, inf)|[1, 3]}')",
    R"(method = 't[0] = {1|a|0}; t[k+1] = {(1 + sqrt(1 + 4*t[k]^2))/2|t[k] + a|a*t[k] + 1|if(t[k] < 3, t[k] + 1, a)|abs(2 - t[k]) + k}'
{|invariant = 't[k] {>=|>|==} {(k + 2)/2|a*k|0}'}
bound = '{t[k]|sum(t[i] for i in 0..k)|t[k]^2|prod(t[i] for i in 1..k)|min(t[k], 4)} {>=|<=} {(k + 1)/2|a*k|a^k|1|k + 1}'
[params]
a = '{[0, 1]|(0, 2]|[-1, 1]|[1, inf)}')"};

}  // namespace

std::string write_theorem(const Choices& choices) { return write_variant(kTheorems, choices); }

std::string write_variant(std::span<const char* const> patterns, const Choices& choices) {
  static const std::regex innermost(R"(\{([^{}]*)\})");
  std::size_t next = 0;
  const auto pick = [&](std::size_t count) { return next < choices.size() ? choices[next++] % count : 0; };
  std::string text = patterns[pick(patterns.size())];
  for (std::smatch match; std::regex_search(text, match, innermost);) {
    std::vector<std::string> options(1);
    for (const char c : match.str(1)) c == '|' ? options.emplace_back() : options.back() += c;
    // Half of the choices are the first, so that many claims are true but for one.
    text.replace(match[0].first, match[0].second, options[pick(2) == 0 ? 0 : pick(options.size())]);
  }
  return text + "\n";
}

}  // namespace ratecheck::generated
