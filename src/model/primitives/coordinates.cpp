#include "model/primitive.hpp"

// What depends on the axes. Trials and the search alone check it.

const ratecheck::Primitive ratecheck::primitive::kUnit{
    .name = "unit",
    .arguments = "i",
    .result = 'v',
    .of_run = []<class T>(const Call<T>& call) -> void {
      const bool exists = call.ref >= 1 && call.ref <= call.out.size();
      for (std::size_t i = 0; i < call.out.size(); ++i)
        call.out[i] = exists ? T(i + 1 == call.ref ? 1 : 0) : undefined<T>();
    },
};

const ratecheck::Primitive ratecheck::primitive::kSumNorm{
    .name = "norm",
    .arguments = "vn",
    .notation = Notation::kDoubleBars,
    .nonnegative = true,
    .of_run = []<class T>(const Call<T>& call) -> void {
      call.out[0] = T(0);
      for (const T& x : call.args[0]) call.out[0] += abs(x);
    },
    .term_sizes = like_its_argument,
};

const ratecheck::Primitive ratecheck::primitive::kMaxNorm{
    .name = "norm",
    .arguments = "vn",
    .notation = Notation::kDoubleBars,
    .nonnegative = true,
    .of_run = []<class T>(const Call<T>& call) -> void {
      call.out[0] = T(0);
      for (const T& x : call.args[0]) call.out[0] = maximum(T(abs(x)), call.out[0]);
    },
    .term_sizes = like_its_argument,
};
