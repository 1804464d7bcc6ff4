#include <catch2/catch.hpp>

#include "claim/statement.hpp"
#include "claim_support.hpp"

namespace ratecheck {
namespace {

using Pairs = std::vector<std::pair<std::string, std::string>>;

std::string file_of(const std::string& method, const std::string& bound, const std::string& more = "") {
  return "class = 'smooth-strongly-convex'\nmethod = '''" + method + " '''\nbound = '''" + bound + " '''\n" +
         more;
}

std::string with_side(const std::string& side) {
  return file_of("x[k+1] = x[k]; t[k] = 1; y[k] = x[k]", side + " <= 0",
                 "[params]\neta = 1\nc1 = 2\nalpha_max = 3\nN = '1..9'\nq = 0.5");
}

// All that the claim says.
std::string meaning_of(const std::string& text) {
  const Claim claim = claim_from(text);
  std::string meaning = hypotheses_text(claim);
  for (const Expr& bound : claim.bounds) meaning += to_string(bound) + "\n";
  return meaning;
}

void check_refusal(const std::string& text, const std::string& words) {
  INFO(text);
  CHECK_THAT(error_of([&] { claim_from(text); }), Catch::Contains(words));
}

}  // namespace

TEST_CASE("a paper's formula is read as its plain spelling") {
  for (const auto& [written, plain] : Pairs{
           {R"(2LR^2)", "2*L*R^2"},
           {R"(\eta k + ηk + 2\mu L)", "eta*k + eta*k + 2*mu*L"},
           {R"(\frac12 \frac{L}{2k} \tfrac\mu L)", "1/2*(L/(2*k))*(mu/L)"},
           {R"(\sqrt\kappa L + \sqrt[3]{k} + √k)", "sqrt(kappa)*L + k^(1/3) + sqrt(k)"},
           {R"(f(x^k) - f^\star + f(x^{(k+1)}) - f_{\min} + \min_x f(x))",
            "f(x[k]) - f_star + f(x[k+1]) - f_star + f_star"},
           {R"(\left\| x_{k+1} - x^{*} \right\|_2^2 \big( t_k^2 \bigr))", "norm(x[k+1] - x_star)^2*t[k]^2"},
           {R"(\|x_k\|\|y_k\|_\infty + \lVert \mathbf{x}_0 \rVert^2_1)",
            "norm(x[k])*norm(y[k], inf) + norm(x[0], 1)^2"},
           {R"(\langle \nabla f(x_k), y_k \rangle + <x_k, y_k> + x_k \cdot y_k)",
            "dot(grad(x[k]), y[k]) + dot(x[k], y[k]) + dot(x[k], y[k])"},
           {R"(\nabla f(x_k)^\top (y_k - x_k) + 2y_k^T x_k + (x_k)ᵀx_k)",
            "dot(grad(x[k]), y[k] - x[k]) + 2*dot(y[k], x[k]) + dot(x[k], x[k])"},
           {R"(x_k⊤y_k + x_k^⊤y_k + x_k^{\top} y_k)", "dot(x[k], y[k]) + dot(x[k], y[k]) + dot(x[k], y[k])"},
           {R"(\frac1{k+1} \sum_{i=0}^k f(x_i) - f^*)", "1/(k+1)*sum(f(x[i]) for i in 0..k) - f_star"},
           {R"(\frac1k \frac1N \sum_{i=1}^k \sum_{j=1}^N f(x_i) - f^*)",
            "1/k*(1/N)*sum(sum(f(x[i]) for j in 1..N) for i in 1..k) - f_star"},
           {R"(\frac1k \frac1N \sum_{i=1}^{kN} f(x_i) - f^*)",
            "1/k*(1/N)*sum(f(x[i]) for i in 1..k*N) - f_star"},
           {R"(e^{-k/\kappa} + Le^{-k} + \exp\left(-k\right) + \log_2 k)",
            "exp(-k/kappa) + L*exp(-k) + exp(-k) + log(k)/log(2)"},
           {R"(q^k(f(x_0) - f^*) + q^{2k}R^2)", "q^k*(f(x[0]) - f_star) + q^(2*k)*R^2"},
           {R"(\frac1k \sum_{i=1}^{k} f(x_i) - f^*)", "1/k*sum(f(x[i]) for i in 1..k) - f_star"},
           {R"(\min_{0 \le i < k} t_i + \max_{i \in [N]} it_i + \min_{j=0,\dots,k} t_j)",
            "min(t[i] for i in 0..k-1) + max(i*t[i] for i in 1..N) + min(t[j] for j in 0..k)"},
           {R"(c_1 \alpha_{\max} + Lc_1)", "c1*alpha_max + L*c1"},
           {R"(‖𝑥ₖ₊₁ − 𝑥∗‖₂² + (1 − 𝜇/𝐿)ᵏ⁺¹ + ∑ᵢ₌₀ᵏ tᵢ)",
            "norm(x[k+1] - x_star)^2 + (1 - mu/L)^(k+1) + sum(t[i] for i in 0..k)"},
           {R"(\begin{cases} 1, & \text{if } k = 1, \\ -t_k & \text{otherwise}. \end{cases})",
            "if(k == 1, 1, -t[k])"},
           {R"(\lceil k/2 \rceil + |t_k - 1| + \min\{k, L\} + k \bmod 2)",
            "ceil(k/2) + abs(t[k] - 1) + min(k, L) + mod(k, 2)"},
       }) {
    INFO(written);
    CHECK(meaning_of(with_side(written)) == meaning_of(with_side(plain)));
  }
}

TEST_CASE("a formula with two readings is refused, with both") {
  for (const auto& [written, words] : Pairs{
           {R"(R^2/2k)", "R^2/(2*k) or as R^2/2*k"},
           {R"(L/2 \|x_k\|^2)", "L/(2*norm(x[k])^2) or as L/2*norm(x[k])^2"},
           {R"(q^2k)", "q^(2*k) or as q^2*k"},
           {R"(√2k)", "sqrt(2*k) or as sqrt(2)*k"},
           {R"(\log 1/q)", "log(1/q) or as log(1)/q"},
           {R"(‖x_k‖2)", "norm(x[k])*2 or as a power"},
           {R"(\|x_k - x_k-1\|)", "x[k-1] or as x[k] - 1"},
           {R"(t^2)", "t[2] or as t[k]^2"},
           {R"(\sum_{i=0}^k f(x_i) - f^*)", "with f_star inside"},
           {R"(\sum_{k=0}^N t_k + k)", "with k inside"},
           {R"(\prod_{i=0}^k t_i R^2)", "the term t[i]*R^2 or as the term t[i], with R^2 outside"},
           {R"(\prod_{i=1}^k i / \prod_{i=1}^k (i+1))", "outside"},
           {R"(R^2/\sum_{i=1}^k t_i \cdot L)", "with L outside"},
           {R"(\sum_{i=0}^k f(x_i) - f(y_0))", "with f(y[0]) inside"},
           {R"(\frac1L \sum_{i=0}^k f(x_i) - f^*)", "with f_star inside"},
           {R"(\frac1k L \sum_{i=1}^k f(x_i) - f^*)", "with f_star inside"},
           {R"(t_k√µ/L)", "sqrt(mu/L) or as sqrt(mu)/L"},
           {R"(t_k/√k+1)", "sqrt(k+1) or as sqrt(k)+1"},
           {R"(e^-k/\kappa)", "e^(-k/kappa) or as e^(-k)/kappa"},
           {R"(t_k k^1/2)", "k^(1/2) or as k^1/2"},
           {R"(t_k q^k−1 L)", "lost its place"},
           {R"(t_k/√N + 1)", "sqrt(N+1) or as sqrt(N)+1"},
           {R"((t_k−1)/t_k+1)", "t[k+1] or as t[k] + 1"},
           {R"(\frac1{\sqrt k} \sum_{i=1}^k f(x_i) - f^*)", "with f_star inside"},
           {R"(f(\mathrm{prox}_{f,L}(x_k)))", "its inverse"},
           {R"(\mu {2k}^2)", "with no brackets"},
           {R"(\eta(k))", "eta*k or as eta[k]"},
           {R"(\|\Delta x_k\|)", "a difference"},
           {R"(L \le R \;\; k)", "a new statement"},
           {R"(f^*(x_k))", "the conjugate"},
           {R"(\mu {k+1})", "with no brackets"},
       })
    check_refusal(with_side(written), words);
  check_refusal(file_of("gd", "f(x_k) <= abc", "[params]\na = 1\nab = 1\nbc = 1\nc = 1\nalpha = 1"),
                "ab*c or as a*bc");
  check_refusal(file_of("x_{k+1} = x_k", R"(f(x_k) \le L, \quad L \le 1)"), "a condition");
  check_refusal(file_of("x_{k+1} = x_k", R"(f(x_k) \le f(x_1) + LR^2)"), "as the start");
}

TEST_CASE("what a claim cannot say gets the way out") {
  for (const auto& [written, words] : Pairs{{R"(O(1/k))", "needs its constant"},
                                            {R"(\min_i t_i)", R"(\min_{0 \le i \le k})"},
                                            {R"(\|x_k\|_A)", "dot(u, v)"},
                                            {R"(\gap_k)", R"(unknown command '\gap')"},
                                            {R"(\frac{0,5}{L})", "with a point"},
                                            {R"(\|xk\|)", "x[k] or x_{k+1}"},
                                            {R"(\sum_{i=0,2,\dots,k} t_i)", "steps of 1"}})
    check_refusal(with_side(written), words);
  check_refusal(file_of(R"(x_{t+1} = x_t - \nabla f(x_t)/T)", "f(x_T) <= 1"), R"(T = "1..inf")");
}

TEST_CASE("no part of the text is passed over") {
  const std::string step = R"(x_{k+1} = x_k - \nabla f(x_k))", bound = "f(x_k) <= 1";
  check_refusal(file_of(R"(x_{k+1} = \Pi_A(\Pi_B(x_k)))", bound), "there is one set");
  check_refusal(file_of(R"(x_{k+1} = \Pi_{B^2}(x_k))", bound), "there is one set");
  check_refusal(file_of(R"(x_{k+1} = \Pi_Q(x_k))", R"(f(x_k) \le \min_{x \in \mathbb{R}^n} f(x))"),
                "on all its sets");
  check_refusal(file_of(R"(x_{k+1} = \mathrm{prox}_{f^{-1}}(x_k))", bound), "a step times one term");
  check_refusal(file_of(R"(x_{k+1} = \mathrm{prox}_{f+1}(x_k))", bound), "a step times one term");
  check_refusal(file_of(R"(x_0 \in \mathbb{R}^2, )" + step, bound), "n = 1");
  check_refusal(file_of(step + R"(\text{ for } k = 0)", bound), "a single element");
  check_refusal(file_of(step + R"(, k \ge 1)", R"(f(x_k) \le f(x_{k-1}))"), "a step before it");
  check_refusal(file_of(step, R"(f_{\min}^k \le 1)"), "unknown name 'f_min'");
  check_refusal(file_of(step, R"(\mathcal{L} \le 1)"), "unknown name 'Lcal'");
  check_refusal(file_of(step, R"(L \le R k \ge 1)"), "a new statement");
  check_refusal(file_of(step, R"(L \le Rk \ge 1)"), "turns round");
  check_refusal(file_of(step + ", D^2 = 4", bound), "read as D^2");
  check_refusal(file_of(step + R"(, k = 0, \dots, 9)", bound), "the method ends here");
  check_refusal(file_of(step, R"(f(x_k) \le L \text{ and } L \le 1)"), "a condition");
  check_refusal(file_of(step, R"(f(x_k) \le L, \\ \|x_0\| \le 1)"), "a condition");
  check_refusal(R"(bound = "\tx \le 1")", R"(unknown command '\tx')");
}

TEST_CASE("where the steps start does not rest on how their range is spaced") {
  const auto with_steps = [](const std::string& range) {
    return file_of(R"(x_{k+1} = x_k, k \ge 1)", R"(f(x_k) \le f(x_{k-1}))", "[params]\nk = '" + range + "'");
  };
  for (const char* early : {"1..9", "1 .. 9", "(1)..9", "1.0..9", "1"})
    check_refusal(with_steps(early), "a step before it");
  for (const char* late : {"2..9", "2 .. 9", "10..19", "2"}) CHECK_NOTHROW(claim_from(with_steps(late)));
}

TEST_CASE("kappa is L/mu, however it is written") {
  const auto with_kappa = [](const std::string& rule) {
    return file_of("x[k+1] = x[k]; " + rule, "f(x[k]) <= kappa");
  };
  for (const char* other : {R"(\kappa := \mu/L)", "kappa = sqrt(L/mu)", "q = mu/L; kappa = q"})
    check_refusal(with_kappa(other), "another name");
  for (const char* same :
       {R"(\kappa = \frac{L}{\mu})", "q = mu/L; kappa = 1/q", "kappa = sqrt(L/mu)^2", "kappa = 10"})
    CHECK_NOTHROW(claim_from(with_kappa(same)));
  for (const std::string fixed : {"[params]\nL = 0.1", "[params]\nmu = 5"}) {
    check_refusal(with_kappa("kappa = mu/L") + fixed, "another name");
    for (const char* same : {"kappa = L/mu", "kappa = max(1, L/mu)", "kappa = 10"})
      CHECK_NOTHROW(claim_from(with_kappa(same) + fixed));
  }
  CHECK_NOTHROW(claim_from(with_kappa("kappa = 1/mu") + "[params]\nL = 1"));
  CHECK_NOTHROW(claim_from(with_kappa("kappa = 1 + L^2")));
  const auto with_params = [](const std::string& lines) {
    return "class = 'smooth-strongly-convex'\nbound = 'Delta <= kappa*L*R^2'\n[params]\n" + lines;
  };
  for (const char* other :
       {"kappa = 'mu/L'\nmu = 'q*L'\nq = '(0, 1]'", "kappa = 'mu/L'\nL = 'mu + c'\nc = '[0, inf)'",
        "kappa = 'mu/L'\nL = 'n'\nmu = 1", "kappa = 'c*mu/L'\nc = '[1, 2]'", "kappa = '(0, 1]'",
        "kappa = '(0, 1]'\nL = 1\nmu = '(0, 1]'", "kappa = 'mu/L'\nmu = 'q'\nq = '(0, inf)'",
        "kappa = 'mu/L'\nL = '1/h'\nh = '(0, inf)'",
        "kappa = 'min(1, L/mu)'\nL = '(0, inf)'\nmu = '(0, inf)'", "kappa = '[mu/L, 1]'"})
    check_refusal(with_params(other), "another name");
  for (const char* same :
       {"kappa = '1/q'\nmu = 'q*L'\nq = '(0, 1]'", "kappa = '(0, 1.005]'", "kappa = 'L/mu'\nmu = 200",
        "kappa = 'L/mu'\nL = '1/n^2'", "kappa = 'N/200'\nN = '1..inf'", "kappa = '[1, 1]'",
        "kappa = '1/q'\nq = '(0, 2]'", "kappa = 'L/mu'\nL = '[1, 2]'\nmu = '[1.99, 5]'", "kappa = 'n^2'"})
    CHECK_NOTHROW(claim_from(with_params(same)));
  CHECK_NOTHROW(claim_from("bound = 'kappa <= 1'\n[params]\nkappa = '(0, 1]'"));
}

TEST_CASE("whole theorems are read with their layout, punctuation and letters") {
  const std::string descent = "x[k+1] = x[k] - 1/L*grad(x[k])", gap = "f(x[k]) - f_star <= L/k";
  for (const auto& [written, plain] : Pairs{
           {file_of(R"($x_{t+1} = x_t - 1/L \nabla f(x_t)$, $t = 0, 1, \dots$)",
                    R"(\[ f(x_T) - f^* \leq \frac{L}{T}. \])"),
            file_of(descent, gap)},
           {file_of(R"(w_{t+1} = w_t - \frac1L \nabla f(w_t))", R"(f(w_t) - f(w^*) &\le L/t && t \ge 0)"),
            file_of(descent, "f(x[k]) - f(x_star) <= L/k", "[params]\nk = '0..inf'")},
           {file_of(descent, R"(f(x_k) - \min_x f(x) \le L/k \text{ for } k = 3, \quad (2.1.17))"),
            file_of(descent, gap, "[params]\nk = 3")},
           {file_of(descent + R"(, k \ge 0)", R"(f(x_k) \le f(x_1))"),
            file_of(descent, "f(x[k]) <= f(x[1])")},
           {file_of(descent, R"(\sum_{i=0}^k f(x_i) \le f(x_1))"),
            file_of(descent, "sum(f(x[i]) for i in 0..k) <= f(x[1])")},
           {file_of(R"(x_0 = x_{-1}, x_{k+1} = x_{k-1}, f_{\rm best}^{(k)} = \min_{i \le k} f(x_i))",
                    R"(f_{\text{best}}^k \le |x_k|^2)"),
            file_of("x[-1] = x[0]; x[k+1] = x[k-1]; f_best[k] = min(f(x[i]) for i in 0..k)",
                    "f_best[k] <= norm(x[k])^2")},
           {file_of(R"(t_k = \begin{cases} 1, & k \le 2, \\ 2 & k = 3. \end{cases})", "t_k <= 1"),
            file_of("t[k] = if(k <= 2, 1, if(k == 3, 2, 0/0))", "t[k] <= 1")},
           {file_of("t[0] = 1; t[k+1] = t[k] + t_0; a[n] = n", "t[k] <= a[n]",
                    "assume = 'k ~= 1'\n[params]\nt_0 = 3"),
            file_of("t[0] = 1; t[k+1] = t[k] + t_0; a[n] = n", "t[k] <= a[n]",
                    "assume = 'k != 1'\n[params]\nt_0 = 3")},
           {file_of(R"(x_t = x_{t-1}, t = 1, \dots, T, \bar x_n = \frac1n \sum_{k=1}^n x_k)",
                    R"(f(\bar x_T) \le 1, T > \kappa)"),
            file_of("x[k] = x[k-1]; xbar[k] = 1/k*sum(x[kk] for kk in 1..k)", "f(xbar[k]) <= 1",
                    "[params]\nk = 'floor(kappa) + 1..inf'")},
           {file_of(R"(x_{k+1} = x_k \quad \forall k \in \mathbb{N}^*)", "f(x_k) <= R"),
            file_of("x[k+1] = x[k]; x[1] = x[0]", "f(x[k]) <= R")},
           {file_of("x[n+1] = x[n] - 1/L*grad(x[n])", "f(x[n]) - f_star <= L/n"), file_of(descent, gap)},
           {file_of("x^{k+1} ← x^k − 1/L ∇f(x^k)",
                    R"(f(x^k) - f^* \le L/k \quad \forall k \ge 3 \qquad (2.1))"),
            file_of(descent, gap, "[params]\nk = '3..inf'")},
           {file_of("x_{t+1} = x_t", R"(\sum_{k=0}^t k t = 0)",
                    "[params]\nt = '1..5'\n'\\eta_0' = '(0, \\frac1L]'"),
            file_of("x[k+1] = x[k]", "sum(kk*k for kk in 0..k) == 0", "[params]\nk = '1..5'")},
           {file_of(R"(x_1 = y_1, \quad y_{s+1} = x_s, \quad x_{s+1} = y_s)", R"(\|x_s - x_1\| \le 1)"),
            file_of("y[1] = x[1]; y[k+1] = x[k]; x[k+1] = y[k]; x[1] = x[0]", "norm(x[k] - x[1]) <= 1")},
           {file_of(R"(\begin{aligned} x_0 &= y_0 \in \mathbb{R}^n, \\[2pt] x_{k+1} &= y_k
                         - \frac{1}{L} \nabla f(y_k), \nonumber \\ y_{k+1} &= x_{k+1} + k/(k+3) (x_{k+1} - x_k). % momentum
                       \end{aligned})",
                    R"(\begin{align*} 0 &\le f(x_k) - f^* \\ &\le \frac{L}
                         {k} \label{eq:rate} \end{align*})"),
            file_of("y[0] = x[0]; x[k+1] = y[k] - 1/L*grad(y[k]); y[k+1] = x[k+1] + k/(k+3)*(x[k+1] - x[k])",
                    "0 <= " + gap)},
       }) {
    INFO(written);
    CHECK(meaning_of(written) == meaning_of(plain));
  }
}

TEST_CASE("the subscript of a prox or a resolvent holds its step and its term") {
  const auto rule_of = [](const std::string& problem, const std::string& value) {
    return to_string(claim_from(problem + "\nmethod = 'x_{k+1} = " + value + "'\nbound = '\\|x_k\\| \\le 1'")
                         .rules[0]
                         .value);
  };
  CHECK(rule_of("class = 'composite-convex'", R"(\operatorname{prox}_{h/L}(x_k))") == "prox_h(x[k], 1/L)");
  CHECK(rule_of("class = 'convex'", R"(\mathrm{prox}_{2f}(x_k))") == "prox(x[k], 2)");
  CHECK(rule_of("class = 'convex'", R"(\Pi_X(x_k))") == "project(x[k])");
  CHECK(rule_of("given = 'A: monotone'", R"(J_{\frac12 A}(x_k - Ax_k))") ==
        "resolvent(A, x[k] - A(x[k]), 1/2)");
}

TEST_CASE("backslashes in double quotes are read as meant") {
  const std::string plain = meaning_of(file_of("y[k] = x[k]; x[k+1] = y[k] - 1/L*grad(x[k])",
                                               "f(x[k]) <= theta*nu", "[params]\ntheta = 1\nnu = 2"));
  for (const char* method : {R"~("y_k = x_k \\ x_{k+1} = y_k - \frac{1}{L} \nabla f(x_k)")~",
                             R"~("y_k = x_k\nx_{k+1} = y_k - \tfrac1L \nabla f(x_k)")~",
                             R"~("y_k = x_k\nx_{k+1} = y_k - \\frac{1}{L} \\nabla f(x_k)")~"}) {
    INFO(method);
    CHECK(meaning_of(std::string("class = 'smooth-strongly-convex'\nmethod = ") + method +
                     "\nbound = \"f(x_k) <= \\theta \\nu\"\n[params]\ntheta = 1\nnu = 2") == plain);
  }
}

TEST_CASE("an error points into the user's own text") {
  const std::string start =
      "class = \"smooth-convex\"\nmethod = \"x_{k+1} = x_k - \\frac{1}{L} \\nabla f(x_k)\"\n";
  check_refusal(start + R"(bound = "f(x_k) \leq \frac{\mu}{k}")",
                "test.toml:3:28: unknown name 'mu'; the class smooth-convex has no mu\n"
                R"(  bound = "f(x_k) \leq \frac{\mu}{k}")");
  check_refusal(start + R"(bound = '\frac{f(x_k)}{2 \le 1')", "test.toml:3:23: this '{' is never closed");
  check_refusal(start + "bound = '‖xₖ‖ ≤ ‖zₖ‖'", "test.toml:3:18: no rule defines the sequence 'z'");
}

TEST_CASE("plain formulas keep their meaning beside a translated one") {
  for (ClaimSource source : catalogue()) {
    INFO(source.id);
    const Claim plain = load_claim(source);
    // This string is no TOML, so every formula goes through the reader.
    source.text = "corrects = \"\\alpha\"\n" + source.text;
    if (!plain.corrects.empty()) continue;
    const Claim pasted = load_claim(source);
    REQUIRE(pasted.source.origin != nullptr);
    CAPTURE(pasted.source.origin->readings);
    CHECK(pasted.source.origin->readings.empty());
    CHECK(hypotheses_text(pasted) == hypotheses_text(plain));
  }
}

}  // namespace ratecheck
