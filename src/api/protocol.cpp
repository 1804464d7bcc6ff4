#include "api/protocol.hpp"

#include <fmt/core.h>

#include <istream>

#include "api/solver_run.hpp"
#include "base/words.hpp"
#include "json/json_view.hpp"

namespace ratecheck {
namespace {

constexpr long kProtocolFormat = 1;

template <class Value, std::size_t Size>
using WireNames = std::array<std::pair<std::string_view, Value>, Size>;

constexpr WireNames<SolverOutcome, 9> kOutcomeNames = {
    {{"holds", SolverOutcome::kHolds},
     {"holds_to_rounding", SolverOutcome::kHoldsToRounding},
     {"refuted", SolverOutcome::kRefuted},
     {"stopped_early", SolverOutcome::kStoppedEarly},
     {"undecided", SolverOutcome::kUndecided},
     {"bad_iterate", SolverOutcome::kBadIterate},
     {"threw", SolverOutcome::kThrew},
     {"crashed", SolverOutcome::kCrashed},
     {"timed_out", SolverOutcome::kTimedOut}}};
constexpr std::size_t kFaults = 4;  // the last of those, which a client may report

constexpr WireNames<detail::Query, 6> kQueryNames = {{{"value", detail::Query::kValue},
                                                      {"gradient", detail::Query::kGradient},
                                                      {"hessian_product", detail::Query::kHessianProduct},
                                                      {"prox", detail::Query::kProx},
                                                      {"prox_h", detail::Query::kProxPenalty},
                                                      {"composite_value", detail::Query::kCompositeValue}}};

// `others` are the further words that may stand there, each followed by a comma and a space.
template <class Names>
auto value_named(const Names& names, const JsonView& word, std::string_view others = "") {
  const std::string text = word.text();
  for (const auto& [name, value] : names) {
    if (name == text) return value;
  }
  std::vector<std::string> known;
  known.reserve(names.size());
  for (const auto& entry : names) known.emplace_back(entry.first);
  word.fail(fmt::format("'{}' is none of {}{}", text, others, join(known, ", ")));
}

// JSON has no NaN and no infinity, so null stands for them.
double wire_number(const Json& number, const JsonView& place) {
  if (!number.is_number() && !number.is_null()) place.fail("expected numbers, or null for NaN");
  return number.is_null() ? std::numeric_limits<double>::quiet_NaN() : number.get<double>();
}

// MATLAB and R write a vector of length one as a bare number.
std::vector<double> wire_vector(const JsonView& view) {
  if (!view.json().is_array()) return {wire_number(view.json(), view)};
  std::vector<double> numbers;
  numbers.reserve(view.json().size());
  for (const Json& item : view.json()) numbers.push_back(wire_number(item, view));
  return numbers;
}

// Some languages have only doubles, and write 20 as 20.0.
std::uint64_t wire_count(const JsonView& view) {
  constexpr double kLargestExact = 0x1p53;
  const double number = view.json().is_number_float() ? view.json().get<double>() : -1;
  const bool is_whole = number >= 0 && number <= kLargestExact && number == std::floor(number);
  return is_whole ? static_cast<std::uint64_t>(number) : view.count();
}

class Conversation {
 public:
  Conversation(std::istream& in, std::ostream& out) : in_(in), out_(out) {}

  void send(const Json& message) {
    out_ << message.dump(-1, ' ', false, Json::error_handler_t::replace) << '\n' << std::flush;
  }

  SolverResult check() {
    const JsonView request = receive();
    request.expect_format(kProtocolFormat);
    const bool compares = request.has("method");
    compares ? request.allow_only({"format", "method", "class", "seed", "trials", "restarts", "set", "out"})
             : request.allow_only({"format", "claim", "seed", "trials", "restarts", "set", "out"});
    const detail::Standard standard =
        compares ? detail::Standard{"", request["method"].text(), request["class"].text()}
                 : detail::Standard{request["claim"].text(), "", ""};
    return detail::hold_to<double>(
        standard, [this](detail::Session<double>& session) { run(session); }, options_of(request));
  }

 private:
  // The view lasts until the next message.
  JsonView receive() {
    std::string line;
    while (line.find_first_not_of(" \t\r") == std::string::npos) {
      if (!std::getline(in_, line))
        throw InputError(fmt::format("standard input ended after {} lines, before the check did", lines_));
      ++lines_;
    }
    const std::string place = fmt::format("line {} of standard input", lines_);
    message_ = parse_json(line, place);
    return {message_, place};
  }

  static SolverOptions options_of(const JsonView& request) {
    SolverOptions options;
    if (request.has("seed")) options.seed = wire_count(request["seed"]);
    if (request.has("trials")) options.trials = wire_count(request["trials"]);
    if (request.has("restarts")) options.restarts = wire_count(request["restarts"]);
    if (request.has("out")) options.out = request["out"].text();
    // Lua, PHP and R write an empty table as a list.
    if (!request.has("set") || request["set"].json() == Json::array()) return options;
    for (const auto& [name, value] : request["set"].members())
      options.set[name] = value.json().is_number() ? value.json().dump() : value.text();
    return options;
  }

  void run(detail::Session<double>& session) {
    send(
        {{"type", "run"}, {"x", session.start()}, {"steps", session.needed()}, {"wanted", session.wanted()}});
    while (true) {
      const JsonView message = receive();
      const std::string type = message["type"].text();
      if (type == "iterate") {
        message.allow_only({"type", "x"});
        session.report(wire_vector(message["x"]));
      } else if (type == "constant") {
        message.allow_only({"type", "name"});
        send({{"type", "answer"}, {"value", session.constant(message["name"].text())}});
      } else if (type == "end") {
        message.allow_only({"type", "fault", "message"});
        if (!message.has("fault")) return;
        throw SolverFault{value_named(std::span(kOutcomeNames).last(kFaults), message["fault"]),
                          message.has("message") ? message["message"].text() : "no message was given"};
      } else {
        send(answer(session, message));
      }
    }
  }

  static Json answer(detail::Session<double>& session, const JsonView& message) {
    using detail::Query;
    const Query query = value_named(kQueryNames, message["type"], "iterate, end, constant, ");
    const bool has_step = is_any_of(query, Query::kProx, Query::kProxPenalty);
    has_step ? message.allow_only({"type", "x", "t"}) : message.allow_only({"type", "x"});
    const double step = has_step ? wire_number(message["t"].json(), message["t"]) : 0;
    try {
      const std::vector<double> value = session.answer(query, wire_vector(message["x"]), step);
      const bool is_number = is_any_of(query, Query::kValue, Query::kCompositeValue);
      return {{"type", "answer"}, {"value", is_number ? Json(value[0]) : Json(value)}};
    } catch (const InputError&) {
      throw;
    } catch (const std::exception& error) {
      return {{"type", "refusal"}, {"message", error.what()}};  // as a solver in C++ would catch it
    }
  }

  std::istream& in_;
  std::ostream& out_;
  std::size_t lines_ = 0;
  Json message_;
};

Json result_message(const SolverResult& result) {
  const auto* named =
      std::ranges::find_if(kOutcomeNames, [&](const auto& entry) { return entry.second == result.outcome; });
  return {{"type", "result"},
          {"format", kProtocolFormat},
          {"passed", result.passed()},
          {"outcome", named->first},
          {"summary", result.summary},
          {"trials", result.trials},
          {"trials_at_rounding", result.trials_at_rounding},
          {"trials_stopped_early", result.trials_stopped_early},
          {"candidates", result.candidates},
          {"worst_ratio", result.worst_ratio},
          {"k", result.k},
          {"start", result.start}};
}

}  // namespace

SolverResult check_remote_solver(std::istream& from_client, std::ostream& to_client) {
  Conversation conversation(from_client, to_client);
  try {
    SolverResult result = conversation.check();
    conversation.send(result_message(result));
    return result;
  } catch (const std::exception& error) {
    conversation.send({{"type", "error"}, {"message", error.what()}});
    throw;
  }
}

}  // namespace ratecheck
