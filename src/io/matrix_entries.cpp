#include "io/matrix_entries.hpp"

#include <fmt/core.h>

namespace ratecheck {
namespace {

// Most decimals fit in a word, where lowest terms take no gcd.
std::optional<Rational> short_decimal(const WrittenNumber& number) {
  constexpr long kWordDigits = std::numeric_limits<unsigned long>::digits10;
  if (number.significant_digits() > kWordDigits || number.last_place() > 0) return std::nullopt;
  unsigned long top = 0;
  for (const std::string_view digits : {number.whole, number.fraction}) {
    for (const char digit : digits) top = 10 * top + static_cast<unsigned long>(digit - '0');
  }
  auto twos = static_cast<unsigned long>(-number.last_place());
  unsigned long fives = twos;
  for (; twos > 0 && top % 2 == 0; --twos) top /= 2;
  for (; fives > 0 && top % 5 == 0; --fives) top /= 5;
  std::optional<Rational> value(std::in_place);
  mpq_ptr exact = value->backend().data();
  mpz_set_ui(mpq_numref(exact), top);
  if (number.negative) mpq_neg(exact, exact);
  mpz_ui_pow_ui(mpq_denref(exact), 5, fives);
  mpz_mul_2exp(mpq_denref(exact), mpq_denref(exact), twos);
  return value;
}

}  // namespace

Rational EntryValues::read(const TextLine& line, std::string_view word) {
  const auto number = scan_number(word);
  const auto refuse = [&](const std::string& cause) { return InputError(line.place(file_, word), cause); };
  if (word.empty()) throw refuse("the value is missing; is the file cut off?");
  if (!number) throw refuse(in_quotes(word) + " is not a number");
  if (!number->is_finite()) throw refuse(fmt::format("the value {} is not finite", in_quotes(word)));
  if (number->mark == ',') {
    throw refuse(
        fmt::format("{} has a comma; write numbers with a decimal point and no separators for thousands",
                    in_quotes(word)));
  }
  if (!number->fits(kMaxEntryDigits))
    throw refuse(fmt::format("the number's digits or exponent are past the limit of {}", kMaxEntryDigits));
  if ((total_digits_ += std::abs(number->last_place())) > kMaxTotalDigits) {
    throw refuse(fmt::format("written out, the numbers pass the limit of {} digits in all", kMaxTotalDigits));
  }
  std::optional<Rational> value = short_decimal(*number);
  return value ? std::move(*value) : number->value();
}

}  // namespace ratecheck
