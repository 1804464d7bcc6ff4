#include "model/primitive.hpp"

// K(v) and its adjoint. Trials and the search alone check them.
const ratecheck::Primitive ratecheck::primitive::kLinearValue{
    .name = "K",
    .arguments = "v",
    .result = 'v',
    .kinds = Component::kLinear,
    .of_run = []<class T>(const Call<T>& call) -> void { call.oracle->gradient(call.args[0], call.out); },
    .term_sizes = like_its_argument,
};

const ratecheck::Primitive ratecheck::primitive::kAdjoint{
    .name = "adjoint",
    .arguments = "v",
    .result = 'v',
    .notation = Notation::kAdjoint,
    .kinds = Component::kLinear,
    .of_run = []<class T>(const Call<T>& call) -> void { call.oracle->adjoint(call.args[0], call.out); },
    .term_sizes = like_its_argument,
};
