#pragma once
#include <fmt/ranges.h>
#include "algebra/effort.hpp"
#define TRACE(...)                                                                                        \
  (getenv("T")                                                                                            \
       ? fmt::print(stderr, "[{} {}] {}\n", effort_left / 1000, clock() / 1000, fmt::format(__VA_ARGS__)) \
       : void())
