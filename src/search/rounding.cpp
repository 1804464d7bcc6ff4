// Shrinks a counterexample as a tree of exact numbers.

#include "search/shrink.hpp"
#include "threads/deadline.hpp"

namespace ratecheck {
namespace {

// Numbers are first rounded all together, since the digits of one often only make up for those of another.
constexpr std::array kCommonDigits = {1, 2, 3, 4, 6, 9};
constexpr int kMostSingleDigits = 4;  // more are no easier to read

// Each edit makes the function anew. This many numbers in all take about a second.
constexpr std::size_t kMostNumbersCopied = 30000;

// Calls `visit` on each field of the record and of those below it.
void for_each_value(Record& record, const std::function<void(Record::Value&)>& visit) {
  for (Record::Field& field : record.fields) {
    visit(field.value);
    auto* parts = std::get_if<std::vector<Record>>(&field.value);
    for (std::size_t i = 0; parts != nullptr && i < parts->size(); ++i) for_each_value((*parts)[i], visit);
  }
}

template <class Value>
std::vector<Value*> values_of(Record& record) {
  std::vector<Value*> found;
  for_each_value(record, [&](Record::Value& value) {
    if (auto* wanted = std::get_if<Value>(&value)) found.push_back(wanted);
  });
  return found;
}

std::vector<Rational*> numbers_of(Record& record) {
  std::vector<Rational*> found = values_of<Rational>(record);
  for (std::vector<Rational>* vector : values_of<std::vector<Rational>>(record)) {
    for (Rational& x : *vector) found.push_back(&x);
  }
  return found;
}

class Rounder {
 public:
  Rounder(const Problem& problem, Witness witness)
      : problem_(problem), best_(std::move(witness)), budget_(shrink_budget(best_.instance, best_.at.k)) {
    const Instance& instance = best_.instance;
    tree_.add("start", instance.start);
    for (const std::vector<Rational>& point : instance.points) tree_.add("point", point);
    for (const auto& [name, choice] : instance.parameters) tree_.add("parameter", choice.value);
    for (const std::vector<std::vector<Rational>>& list : instance.choices) {
      std::vector<Record> turns;
      for (const std::vector<Rational>& choice : list) turns.emplace_back().add("choice", choice);
      tree_.add("choices", turns);
    }
    if (instance.objective) tree_.add("function", std::vector{to_record(*instance.objective)});
    budget_ = std::min(budget_, kMostNumbersCopied / (1 + numbers_of(tree_).size()));
  }

  Witness run() {
    within_deadline([this] {
      drop_items();
      drop_coordinates();
      for (const int digits : kCommonDigits) {
        if (round_all(digits)) break;
      }
      round_each();
      drop_items();
      make_symmetric();
    });
    return std::move(best_);
  }

 private:
  Instance instance_of(const Record& tree) const {
    Instance instance = best_.instance;
    auto field = tree.fields.begin();
    instance.start = std::get<std::vector<Rational>>(field++->value);
    for (std::vector<Rational>& point : instance.points)
      point = std::get<std::vector<Rational>>(field++->value);
    for (auto& [name, choice] : instance.parameters) choice.value = std::get<Rational>(field++->value);
    for (std::vector<std::vector<Rational>>& list : instance.choices) {
      list.clear();
      for (const Record& turn : std::get<std::vector<Record>>(field++->value))
        list.push_back(turn.numbers("choice"));
    }
    if (instance.objective) instance.objective = read_objective(tree.record("function"));
    instance.dimension = instance.points.empty() ? instance.start.size() : instance.points[0].size();
    return instance;
  }

  // Keeps the edit if the case still fails.
  bool keeps(const std::function<void(Record&)>& edit) {
    Record tree = tree_;
    edit(tree);
    if (tree == tree_) return true;
    if (budget_ == 0) return false;
    --budget_;
    try {
      Instance instance = instance_of(tree);
      const TrialResult trial = run_trial(problem_, instance, {best_.at.k, true, nullptr});
      if (trial.status != TrialResult::kViolated ||
          (trial.first_violation.value().clamped && !best_.at.clamped))
        return false;
      best_ = {std::move(instance), trial.first_violation.value()};
    } catch (const InputError&) {
      return false;  // The edit has left no function.
    }
    tree_ = std::move(tree);
    return true;
  }

  void drop_items() {
    for (std::size_t list = 0; list < values_of<std::vector<Record>>(tree_).size(); ++list) {
      const auto items = [&](Record& tree) -> std::vector<Record>& {
        return *values_of<std::vector<Record>>(tree)[list];
      };
      for (auto i = std::ssize(items(tree_)); i-- > 0 && items(tree_).size() > 1 && budget_ > 0;)
        keeps([&](Record& tree) { items(tree).erase(items(tree).begin() + i); });
    }
  }

  // One side of a piecewise function becomes the mirror image of the other.
  void make_symmetric() {
    for (std::size_t list = 0; list < values_of<std::vector<Record>>(tree_).size(); ++list) {
      for (std::size_t item = 0; item < values_of<std::vector<Record>>(tree_)[list]->size(); ++item) {
        const auto record = [&](Record& tree) -> Record& {
          return (*values_of<std::vector<Record>>(tree)[list])[item];
        };
        for (std::size_t side = 0; side < 2 && record(tree_).kind == "piecewise" && budget_ > 0; ++side) {
          if (keeps([&](Record& tree) {
                record(tree).fields[1 - side].value = record(tree).fields[side].value;
              }))
            break;
        }
      }
    }
  }

  void drop_coordinates() {
    for (auto i = static_cast<long>(best_.instance.dimension);
         i-- > 0 && best_.instance.dimension > 1 && budget_ > 0;) {
      keeps([&](Record& tree) {
        for (std::vector<Rational>* vector : values_of<std::vector<Rational>>(tree)) {
          if (vector->size() == best_.instance.dimension) vector->erase(vector->begin() + i);
        }
      });
    }
  }

  bool round_all(int digits) {
    return keeps([&](Record& tree) {
      for (Rational* x : numbers_of(tree)) *x = shorter(*x, digits);
    });
  }

  void round_each() {
    for (std::size_t i = 0; i < numbers_of(tree_).size() && budget_ > 0; ++i) {
      for (int digits = 0; digits <= kMostSingleDigits; ++digits) {
        if (keeps([&](Record& tree) { *numbers_of(tree)[i] = shorter(*numbers_of(tree)[i], digits); })) break;
      }
    }
  }

  // With no digits it is 0. A short fraction stays as it is.
  static Rational shorter(const Rational& x, int digits) {
    const Rational rounded = digits == 0 ? 0 : round_to_digits(x, digits);
    return digits == 0 || to_string(rounded).size() < to_string(x).size() ? rounded : x;
  }

  const Problem& problem_;
  Witness best_;
  std::size_t budget_;
  Record tree_;
};

}  // namespace

Witness round_counterexample(const Problem& problem, Witness witness) {
  return Rounder(problem, std::move(witness)).run();
}

}  // namespace ratecheck
