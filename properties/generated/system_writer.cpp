// Claims beyond one function, true and false.

#include "claim_writer.hpp"

namespace ratecheck::generated {
namespace {

// With every first choice, the claim is true.
constexpr const char* kSystems[] = {
    R"toml(given = 'T: {nonexpansive|lipschitz-map(1/2)|lipschitz-map(1.1)}'
method = 'x[k+1] = {x[0]/(k + 2) + (1 - 1/(k + 2))*T(x[k])|(x[k] + T(x[k]))/2|T(x[k])|T(T(x[k])/3 + 2*x[k]/3)}'
bound = 'norm(x[k] - {T(x[k])|x_star}){^2 <= {4|1|3}*R^2/(k + 1)^{2|1}| <= R*{1|0.9^k}}'
[params]
k = '{1..3|2|1..inf}')toml",
    R"toml(given = 'A: {monotone|strongly-monotone(1/3)|cocoercive(b)|monotone-lipschitz(2)|strongly-monotone-lipschitz(1/2, 2)}'
method = 'x[k+1] = {resolvent(A, x[k], a)|2*resolvent(A, x[k], a) - x[k]|x[k] - a*A(x[k])|x[k] - a*A(x[k] - a*A(x[k]))}'
bound = '{norm(x[k] - x_star) <= {1|0.9}*norm(x[k-1] - x_star)|norm(x[k] - x[k-1])^2 <= R^2/{k|(3*k)}|dot(A(x[k]), x[k] - x_star) >= {0|norm(A(x[k]))^2/4}}'
[params]
a = '{(0, 1/3]|1/sqrt(5)|[1, 2]}'
k = '1..3')toml",
    R"toml(given = ['f: {smooth-convex(L)|smooth-strongly-convex(mu, L)}', 'h: {convex|strongly-convex(1/2)|lipschitz-convex(G)}'{|, 'Q: bounded-set(D)'}]
objective = '{f + h|f + 2*h|f/3 + h}'
method = 'x[k+1] = {prox(h, x[k] - grad(x[k])/L, 1/L)|prox(f, prox(h, x[k], 1/L), 1/L)|x[k] - (grad(x[k]) + grad(h, x[k]))/(4*L)}'
bound = '{f(x[k]) + h(x[k]) - f(x_star) - h(x_star) <= L*R^2/({2|5}*k)|norm(x[k] - x_star) <= R|dot(grad(h, x[k]) - grad(h, x_star), x[k] - x_star) >= 0}'
[params]
k = '1..2')toml",
    R"toml(given = ['f: {smooth-convex(L)|smooth-strongly-convex(mu, L)}', 'Q: bounded-set(D)']
method = 'x[k+1] = {x[k] + 2/(k + 2)*(lmo(Q, grad(x[k])) - x[k])|project(Q, x[k] - grad(x[k])/L)|(x[k] + lmo(Q, grad(x[k])))/2|x[k] - grad(x[k])/L}'
bound = '{f(x[k]) - f_star <= {2|1|1/2}*L*D^2/(k + 2)|f(x[k]) - f_star >= 0|norm(x[k] - x_star) <= {D|D/2|R}|f(x[k]) - f_star <= Delta}'
[params]
k = '{1..3|1..inf}')toml",
    R"toml(given = ['P, Q: set'{|, 'f: lipschitz-convex(G)'}]
method = 'x[k+1] = {project(Q, project(P, x[k]))|(project(P, x[k]) + project(Q, x[k]))/2|x[k] + project(Q, 2*project(P, x[k]) - x[k]) - project(P, x[k])}'
bound = '{norm(x[k] - x_star) <= {1|0.95}*norm(x[k-1] - x_star)|norm(project(P, x[k]) - project(Q, x[k]))^2 <= R^2/({2|9}*k)}'
[params]
k = '1..3')toml",
    R"toml(given = ['w: kernel', 'f: {relatively-smooth-convex(L, w)|smooth-convex(L)}']
method = 'x[k+1] = mirror(w, x[k], {1|1/2|3}*grad(x[k])/L)'
bound = '{f(x[k]) - f_star <= {1|2|1/2}*L*bregman(w, x_star, x[0])/k|bregman(w, {x_star, x[k]|x[k], x_star}) <= bregman(w, x_star, x[k-1])|f(x[k]) - f_star <= Delta}'
[params]
k = '{1..2|1..inf}')toml",
    R"toml(given = 'f: {convex-qg(L)|rsi-eb(mu, L)|smooth-convex(L)}'
method = 'x[k+1] = x[k] - {1/2|1|1/10}/L*(grad(x[k]){| + noise(norm(grad(x[k]))/{3|1})| + noise(L*R/9)})'
bound = '{norm(x[k] - x_star) <= {2|1}*R|f(x[k]) - f_star <= L*R^2/{2|(4*k)}|norm(grad(x[k])) <= L*R}'
[params]
k = '1..3')toml",
    R"toml(given = 'f[1..{2|3}]: {smooth-strongly-convex(mu, L)|smooth-convex(L)}'
objective = '{mean|sum}(f)'
method = 'i[k] = pick(1..2); x[k+1] = x[k] - {1/2|1|2}/L*grad(f[{i[k]|pick(1..2)|3 - i[0]}], x[k])'
define = 's = norm(grad(f[1], x_star))^2 + norm(grad(f[2], x_star))^2'
bound = '{E(norm(x[k] - x_star)^2) <= R^2 + {k|0|1}*s/L^2|E(F(x[k]) - F_star) <= Delta + s/L|norm(E(x[k]) - x_star) <= R|norm(x[k] - x_star) <= R + {2*k|k/2}*sqrt(s)/L}'
[params]
k = '1..3')toml",
    R"toml(given = ['f: {convex|smooth-convex(1)}', 'g: {convex|strongly-convex(1)}', 'K: linear(M)']
objective = 'f + g(K)'
points = ['u']
define = 'y = grad(g, K(x_star))'
bound = '{F(u) >= F_star|norm(adjoint(K, K(u))) <= {1|0.9}*M^2*norm(u)|f(u) + dot(y, K(u - x_star)) >= f({x_star|x[0]})|norm(K(x_star)) <= M*R}'
[params])toml",
    R"toml(class = '{smooth|smooth-convex}'
method = 'g[k] = grad(x[k]); x[k+1] = x[k] - {norm(g[k], 1)/(n*L)*sign(g[k])|wolfe(x[k], -g[k], 0.1, 0.9)*g[k]|dot(g[k], unit(1))*unit(1)/L|g[k] .* g[k] ./ (abs(g[k]) + 1)/L|max(g[k], 0)/L}'
bound = '{f(x[k]) {<=|<} f(x[k-1])|norm(g[k], inf) <= {1|0.9}*norm(g[k])|norm(sqrt(g[k] .^ 2)) <= norm(g[k-1])}'
[params]
n = '1..3'
k = '1..2')toml"};

}  // namespace

std::string write_system(const Choices& choices) { return write_variant(kSystems, choices); }

}  // namespace ratecheck::generated
