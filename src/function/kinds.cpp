#include "function/kinds.hpp"

#include <fmt/core.h>

#include "base/words.hpp"
#include "text/suggestion.hpp"

namespace ratecheck {
namespace {

template <class AnyKind>
auto read_kind(const std::vector<AnyKind>& kinds, const Record& record) {
  std::vector<std::string> known;
  for (const AnyKind& kind : kinds) {
    if (kind.name == record.kind) return kind.read(record);
    known.push_back(kind.name);
  }
  throw InputError(
      fmt::format("unknown kind of function '{}'{}", record.kind, suggestion(record.kind, known)));
}

}  // namespace

const std::vector<ShapeKind>& shape_kinds() {
  static const std::vector<ShapeKind> kinds = {
      quadratic_kind(),        //
      separable_kind(),        //
      ridge_sum_kind(),        //
      max_affine_kind(),       //
      chain_kind(),            //
      max_coordinate_kind(),   //
      matrix_kind(),           //
      least_squares_kind(),    //
      logistic_kind(),         //
      interpolant_kind(),      //
      nonconvex_chain_kind(),  //
      polar_kind(),            //
      exact_chain_kind(),      //
      chebyshev_chain_kind(),  //
      floored_max_kind(),      //
      rotations_kind(),        //
      skewed_kind(),           //
      projections_kind(),      //
      linear_map_kind(),       //
      kernel_kind(),           //
      table_kind(),            //
      system_kind(),           //
  };
  return kinds;
}

const std::vector<PenaltyKind>& penalty_kinds() {
  static const std::vector<PenaltyKind> kinds = {piecewise_linear_kind(), half_space_kind(), ball_kind(),
                                                 group_norm_kind(),       hull_kind(),       polytope_kind(),
                                                 hyperplane_kind()};
  return kinds;
}

const Family* find_family(std::string_view name) {
  for (const ShapeKind& kind : shape_kinds()) {
    const auto found = std::ranges::find(kind.families, name, &Family::name);
    if (found != kind.families.end()) return &*found;
  }
  return nullptr;
}

const PenaltyFamily* find_penalty_family(std::string_view name) {
  for (const PenaltyKind& kind : penalty_kinds()) {
    const auto found = std::ranges::find(kind.families, name, &PenaltyFamily::name);
    if (found != kind.families.end()) return &*found;
  }
  return nullptr;
}

std::vector<std::string> family_names() {
  std::vector<std::string> names;
  for (const ShapeKind& kind : shape_kinds()) {
    for (const Family& family : kind.families) {
      if (!family.has(Family::kPart)) names.push_back(family.name);
    }
  }
  return names;
}

std::shared_ptr<const Shape> read_shape(const Record& record) { return read_kind(shape_kinds(), record); }
std::shared_ptr<const Penalty> read_penalty(const Record& record) {
  return read_kind(penalty_kinds(), record);
}

std::string to_string(const std::vector<Rational>& v) {
  std::vector<std::string> parts;
  parts.reserve(v.size());
  for (const Rational& x : v) parts.push_back(to_string(x));
  return "(" + join(parts, ", ") + ")";
}

}  // namespace ratecheck
