#include "function/shapes/profile.hpp"

#include <fmt/core.h>

namespace ratecheck {
namespace {

using Side = std::vector<Piece<Rational>>;

void require_profile(bool condition, const char* cause) {
  if (!condition) throw InputError(cause);
}

// The state at the start of each piece, after its jump.
std::vector<PieceEnd<Rational>> piece_starts(const Side& side) {
  require_profile(!side.empty() && side[0].start == 0, "piecewise: each side starts with a piece at 0");
  std::vector<PieceEnd<Rational>> states(side.size());
  for (std::size_t j = 0; j < side.size(); ++j) {
    if (j > 0) {
      require_profile(side[j].start > side[j - 1].start,
                      "piecewise: the pieces must start in increasing order");
      states[j] = states[j - 1].after(side[j - 1].curvature, side[j].start - side[j - 1].start);
    }
    states[j].slope += side[j].jump;
  }
  return states;
}

// Gathers the regularity of a piecewise profile, one piece at a time.
struct PieceSurvey {
  Rational low, high, steepest;
  std::optional<Rational> pl;
  bool kinks_up = false, kinks_down = false, bounded_slope = true, always_rising = true;

  void lower_pl(const Rational& ratio) { pl = pl ? std::min(*pl, ratio) : ratio; }

  // On a piece slope^2 - 2 c value is constant, so slope^2 / (2 value) is monotone, and least at an end.
  void visit_end(const PieceEnd<Rational>& end) {
    require_profile(end.value >= 0, "piecewise: the function falls below its value at the centre");
    steepest = std::max(steepest, Rational(abs(end.slope)));
    always_rising = always_rising && end.slope > 0;
    lower_pl(end.slope > 0 && end.value > 0 ? Rational(end.slope * end.slope / (2 * end.value))
                                            : Rational(0));
  }

  void visit(const Side& side) {
    const auto states = piece_starts(side);
    for (std::size_t j = 0; j < side.size(); ++j) {
      const Rational& c = side[j].curvature;
      const PieceEnd<Rational>& begin = states[j];
      low = std::min(low, c);
      high = std::max(high, c);
      kinks_up = kinks_up || side[j].jump > 0;
      kinks_down = kinks_down || side[j].jump < 0;
      steepest = std::max(steepest, Rational(abs(begin.slope)));
      if (j > 0) visit_end(begin);
      const bool last = j + 1 == side.size();
      const auto end = last ? begin : begin.after(c, side[j + 1].start - side[j].start);
      if (!last) visit_end(end);
      const bool turns = begin.slope < 0 && (last || end.slope > 0);
      require_profile(!turns || 2 * c * begin.value >= begin.slope * begin.slope,
                      "piecewise: the function falls below its value at the centre");
      if (!last) continue;
      require_profile(c >= 0, "piecewise: with negative curvature in a last piece there is no minimum");
      lower_pl(c);
      bounded_slope = bounded_slope && c == 0;
      always_rising = always_rising && (c > 0 || begin.slope > 0);
    }
  }
};

Regularity regularity_of(const Piecewise<Rational>& profile) {
  PieceSurvey survey;
  if (!profile.right.empty()) survey.low = survey.high = profile.right[0].curvature;
  survey.visit(profile.right);
  survey.visit(profile.left);
  Regularity result;
  if (!survey.kinks_down) result.lower_curvature = survey.low;
  if (!survey.kinks_up) result.upper_curvature = survey.high;
  if (survey.bounded_slope) result.lipschitz = survey.steepest;
  result.pl = survey.pl.value_or(0);
  result.unimodal = survey.always_rising;
  if (survey.kinks_up || survey.kinks_down) return result;
  // The secant f'(t) / t is monotone on each piece, and tends to the last curvature.
  std::vector<Rational> secants;
  for (const std::vector<Piece<Rational>>* side : {&profile.right, &profile.left}) {
    Rational slope;
    for (std::size_t j = 1; j < side->size(); ++j) {
      slope += (*side)[j - 1].curvature * ((*side)[j].start - (*side)[j - 1].start);
      if ((*side)[j].start > 0) secants.emplace_back(slope / (*side)[j].start);
    }
    secants.push_back(side->empty() ? Rational(0) : side->back().curvature);
  }
  const auto [least, greatest] = std::ranges::minmax(secants);
  if (least >= 0) result.limits = {{&kRestrictedSecant, least}, {&kErrorBound, greatest}};
  return result;
}

Regularity regularity_of(const Softplus<Rational>& profile) {
  const auto& [c, w, p] = profile;
  require_profile(c >= 0 && w > 0 && p > 0 && p < 1,
                  "softplus: needs curvature >= 0, width > 0 and 0 < balance < 1");
  Regularity result;
  result.lower_curvature = 0;
  result.upper_curvature = c;
  result.lipschitz = 4 * c * w * std::max(p, Rational(1 - p));
  result.unimodal = c > 0;
  return result;
}

Regularity regularity_of(const Sine<Rational>& profile) {
  const auto& [c, w, a] = profile;
  require_profile(c >= 0 && w > 0 && a >= 0, "sine: needs curvature >= 0, width > 0 and amplitude >= 0");
  Regularity result;
  result.lower_curvature = c * (1 - a);
  result.upper_curvature = c * (1 + a);
  result.pl = c * sine_pl_constant(a);
  result.unimodal = result.pl > 0;
  return result;
}

std::vector<Record> side_records(const Side& side) {
  std::vector<Record> records;
  for (const Piece<Rational>& piece : side) {
    records.emplace_back().add("from", piece.start).add("curvature", piece.curvature);
    if (piece.jump != 0) records.back().add("jump", piece.jump);
  }
  return records;
}

Side read_side(const std::vector<Record>& records) {
  Side side;
  for (const Record& piece : records)
    side.push_back({piece.number("from"), piece.number("curvature"), piece.number_or("jump", 0)});
  return side;
}

// "25 t - 24"
std::string linear_text(const Rational& slope, const Rational& constant, const std::string& variable) {
  if (slope == 0) return to_string(constant);
  std::string text = slope == 1 ? variable : to_string(slope) + " " + variable;
  if (constant != 0) text += (constant < 0 ? " - " : " + ") + to_string(Rational(abs(constant)));
  return text;
}

// Empty unless the profile is a parabola that goes on as its tangents.
std::vector<std::string> huber_formula(const Piecewise<Rational>& profile, const std::string& name,
                                       const std::string& t) {
  const Side& side = profile.right;
  if (side.size() != 2 || side_records(side) != side_records(profile.left) || side[0].jump != 0 ||
      side[1].jump != 0 || side[1].curvature != 0 || side[0].curvature == 0)
    return {};
  const Rational slope = side[0].curvature * side[1].start;
  return {fmt::format("{} is a Huber function:", name),
          fmt::format("  {}({}) = {}^2/2  for |{}| <= {}", name, t, linear_text(side[0].curvature, 0, t), t,
                      to_string(side[1].start)),
          fmt::format("  {}({}) = {}  beyond", name, t,
                      linear_text(slope, -slope * side[1].start / 2, "|" + t + "|"))};
}

std::vector<std::string> piecewise_formula(const Piecewise<Rational>& profile, const std::string& name,
                                           const std::string& t) {
  if (std::vector<std::string> huber = huber_formula(profile, name, t); !huber.empty()) return huber;
  struct Stretch {
    std::optional<Rational> from;
    std::string slope;
  };
  std::vector<Stretch> stretches;
  const auto add = [&](const Side& side, const PieceEnd<Rational>& state, std::size_t j, int sign) {
    const Rational& c = side[j].curvature;
    std::string slope = linear_text(c, sign * (state.slope - c * side[j].start), t);
    if (!stretches.empty() && stretches.back().slope == slope) return;
    stretches.push_back({sign > 0 ? std::optional(side[j].start) : std::nullopt, std::move(slope)});
    if (sign < 0 && j + 1 < side.size()) stretches.back().from = -side[j + 1].start;
  };
  const auto left = piece_starts(profile.left);
  const auto right = piece_starts(profile.right);
  for (std::size_t j = left.size(); j-- > 0;) add(profile.left, left[j], j, -1);
  for (std::size_t j = 0; j < right.size(); ++j) add(profile.right, right[j], j, 1);

  std::vector<std::string> lines = {fmt::format("{}(0) = 0, and", name)};
  for (std::size_t j = 0; j < stretches.size(); ++j) {
    const std::string from = stretches[j].from ? to_string(*stretches[j].from) + " < " : "";
    const std::string to = j + 1 < stretches.size() ? " < " + to_string(*stretches[j + 1].from) : "";
    const std::string where = stretches.size() == 1 ? "" : fmt::format("  for {}{}{}", from, t, to);
    lines.push_back(fmt::format("  {}'({}) = {}{}", name, t, stretches[j].slope, where));
  }
  return lines;
}

}  // namespace

Regularity regularity(const Profile<Rational>& profile) {
  return std::visit([](const auto& data) { return regularity_of(data); }, profile);
}

Record to_record(const Profile<Rational>& profile) {
  if (const auto* piecewise = std::get_if<Piecewise<Rational>>(&profile)) {
    return Record{"piecewise", {}}
        .add("right", side_records(piecewise->right))
        .add("left", side_records(piecewise->left));
  }
  if (const auto* softplus = std::get_if<Softplus<Rational>>(&profile)) {
    return Record{"softplus", {}}
        .add("curvature", softplus->curvature)
        .add("width", softplus->width)
        .add("balance", softplus->balance);
  }
  const auto& sine = std::get<Sine<Rational>>(profile);
  return Record{"sine", {}}
      .add("curvature", sine.curvature)
      .add("width", sine.width)
      .add("amplitude", sine.amplitude);
}

Profile<Rational> read_profile(const Record& record) {
  if (record.kind == "piecewise")
    return Piecewise<Rational>{read_side(record.records("right")), read_side(record.records("left"))};
  if (record.kind == "softplus")
    return Softplus<Rational>{record.number("curvature"), record.number("width"), record.number("balance")};
  record.require(record.kind == "sine", "a profile is piecewise, softplus or sine");
  return Sine<Rational>{record.number("curvature"), record.number("width"), record.number("amplitude")};
}

std::vector<std::string> formula(const Profile<Rational>& profile, const std::string& name,
                                 const std::string& variable) {
  if (const auto* piecewise = std::get_if<Piecewise<Rational>>(&profile))
    return piecewise_formula(*piecewise, name, variable);
  if (const auto* softplus = std::get_if<Softplus<Rational>>(&profile)) {
    const auto& [c, w, p] = *softplus;
    return {fmt::format("{}({}) = {} (log({} + {} exp(s)) - {} s), s = {} / {}", name, variable,
                        to_string(Rational(4 * c * w * w)), to_string(Rational(1 - p)), to_string(p),
                        to_string(p), variable, to_string(w))};
  }
  const auto& [c, w, a] = std::get<Sine<Rational>>(profile);
  return {fmt::format("{}({}) = {} (s^2 + {} sin(s)^2), s = {} / {}", name, variable,
                      to_string(Rational(c * w * w / 2)), to_string(a), variable, to_string(w))};
}

}  // namespace ratecheck
