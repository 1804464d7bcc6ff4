#include "io/solver_log.hpp"

#include <catch2/catch.hpp>

using namespace ratecheck;
using Catch::Contains;

namespace {

std::string entries_of(const std::string& text, const LogRequest& request = {}) {
  std::string listed;
  for (const LogEntry& entry : parse_log(text, "log", request).entries) {
    listed += std::to_string(std::lround(entry.step)) + '=' +
              (entry.is_finite() ? to_string(entry.value) : "?") + ' ';
  }
  return listed;
}

}  // namespace

TEST_CASE("every layout of a log gives the same entries") {
  const std::string text = GENERATE(
      "k,gap\n0,2\n1,0.5\n2,0.25\n", "2\n0.5\n0.25", "%\n2\n0.5\n0.25",
      "0 \x1B[1;32m2\x1B[0m\n1 0.5\n2 0.25\n", "loss\n2\n0,5\n0,25\n", "0,2\n1,0.5\n2,0.25\n",
      "0 2\n1 5D-1\n2 2.5e-1\n", "Run 7, March 2024\n\n\"Iter\";\"Loss\";\n0;2;\n;;\n1;0,5;\n2;2,5E-01;\n",
      "sep=;\nk;f\n0;2\n1;0,5\n2;0,25\n", "n,100\nk,f\n0,\"2,0\"\n1,\"0,5\"\n2,\"0,25\"\nTotal,2.75\n",
      "Wall time,Step,Value\n1.7e9,0,2\n1.8e9,1,0.5\n1.9e9,2,0.25\n",
      "residual\tlr\tITERATION\n2\t0.1\t0\n0.5\t0.2\t1\n0.25\t0.1\t2\n",
      ",method,error\n0,gd,2\n1,gd,0.5\n2,gd,0.25\n",
      "# k  step size  grad norm\n0 1 2\n1 0.5 0.5\nrestarted at 1\n2 1 0.25\nConverged in 2 steps\n",
      "| k | f(x) |\n|---|---|\n| 0 | 2 |\n| 1 | 0.5 |\n| 2 | 0.25 |\n", "k,f\n2,0.25\n1,0.5\n0,2\n",
      "k,f\n0,2\n1,9\n2,9\nk,f\n1,0.5\n2,0.25\n", "epoch,step,loss\n0,0,2\n0,1,0.5\n1,2,0.25\n",
      "start\n12:00:01 iter 0: loss = 2, lr=0.1\n12:00:02 iter 1: loss = 0.5, lr=0.1\n12:00:03 iter 2: loss "
      "= 0.25, lr=0.1\n",
      "{\"step\": 0, \"loss\": 2}\n{\"step\": 1, \"loss\": 0.5}\n{\"step\": 2, \"loss\": 0.25}\n",
      "Epoch 0/2 - loss: 2\nEpoch 1/2 - loss: 0.5\nEpoch 2/2 - loss: 0.25\n",
      "Solving\n  0 KSP Residual norm 2.\n  1 KSP Residual norm 0.5\n  2 KSP Residual norm 0.25\nNorm of "
      "error 0.1 iterations 2\n",
      "  0 TAO,  Function value: 9.,  Residual: 2.\n    0 LS    Function value: 1.,    Step length: 0.\n"
      "  1 TAO,  Function value: 8.,  Residual: 0.5\n  2 TAO,  Function value: 7.,  Residual: 0.25\n");
  CAPTURE(text);
  CHECK(entries_of(text) == "0=2 1=0.5 2=0.25 ");
}

TEST_CASE("nested PETSc solvers give the outer one, or the one that is asked for") {
  const std::string text =
      "  0 SNES Function norm 8.\n    0 KSP Residual norm 7.\n    1 KSP Residual norm 6.\n"
      "  1 SNES Function norm 5.\n    0 KSP Residual norm 4.\n    1 KSP Residual norm 3.\n";
  CHECK(entries_of(text) == "0=8 1=5 ");
  CHECK(entries_of(text, {"ksp", "", 0, false}) == "0=4 1=3 ");
  CHECK(entries_of(text, {"ksp", "", 1, false}) == "0=7 1=6 ");
}

TEST_CASE("columns are chosen by name or number, and ambiguity is an error") {
  const std::string text = "k,Loss,grad_norm\n500,3,7\n\"1,000\",2,\n\"1,500\",1,5\n";
  CHECK_THROWS_WITH(entries_of(text), Contains("--column: 'Loss', 'grad_norm'"));
  CHECK(entries_of(text, {"loss", "", 0, false}) == "500=3 1000=2 1500=1 ");
  CHECK(entries_of(text, {"3", "none", 0, false}) == "0=7 2=5 ");
  CHECK_THROWS_WITH(entries_of(text, {"los", "", 0, false}), Contains("did you mean 'Loss'"));
}

TEST_CASE("a separator of thousands is told from a decimal mark by the rest of the column") {
  CHECK(entries_of("k;f\n0;1,250\n1;0,5\n") == "0=1.25 1=0.5 ");
  CHECK(entries_of("k;f\n0;1,250\n1;0.5\n") == "0=1250 1=0.5 ");
  CHECK(entries_of("k;f\n0;1.000.000\n1;1.250\n") == "0=1000000 1=1250 ");
  CHECK(entries_of("k;f\n0;4.000\n1;2.000\n2;1.000\n3;500\n") == "0=4000 1=2000 2=1000 3=500 ");
  CHECK(entries_of("k;f\n0;-1 250,5\n1;2×10⁻²\n") == "0=-1250.5 1=0.02 ");
  CHECK(entries_of("k;f\n0;1,250\n1;1,125\n", {"", "", 0, false, '.'}) == "0=1250 1=1125 ");
  CHECK_THROWS_WITH(entries_of("k;f\n0;1\n1;12 34\n2;1\n"), Contains("'12 34' is not a number"));
}

TEST_CASE("NaN ends a log, or is skipped on request") {
  CHECK(entries_of("1\n2\ninf\nNaN\n") == "0=1 1=2 2=? 3=? ");
  CHECK_THROWS_WITH(entries_of("1\nnan\n2\n"), Contains("log:2") && Contains("--skip-nan"));
  CHECK(entries_of("1\nnan\n2\n", {"", "", 0, true}) == "0=1 2=2 ");
}

TEST_CASE("a damaged log is refused with its place and cause") {
  const auto [text, message] = GENERATE(table<std::string, std::string>({
      {"\n", "empty"},
      {"k,f\n", "no rows of numbers"},
      {"k,f\n,1\n1,0.5\n2,0.25\n", "log:2:1: a number is missing"},
      {"k,time,loss\n0,0.1,\n1,0.2,\n", "'loss' holds no finite number"},
      {"k,f\n0,1\n1,oops\n2,0.5\n", "log:3:3: 'oops' is not a number"},
      {"k,f\n0,1\nx,0.7\n2,0.5\n", "log:3:1: 'x' is not a number"},
      {"k,f\n0,1\n1,0.5\n2", "log:4: this row has 1 of the table's 2 columns"},
      {"k,f\n0,1\n1,0,5\n2,0.2\n3,0.1\n", "log:3: this row has 3"},
      {"1.25e-03\n1.25e-04\n1.2", "cut off inside this number"},
      {"1.25e-03\n1.25e-04\n1.25e-\n", "'1.25e-' is not a number"},
      {"k;f\n0;1,5\n1;0.5\n", "mixes decimal points and commas"},
      {"k,f\n0,1e99999999999\n", "limit of 10000"},
      {"k,f\n0,nan\n1,nan\n", "no finite number"},
      {"k,f\n0,1\n0,2\n1,3\n1,4\n2,5\n2,6\n", "repeats"},
      {std::string(200000, '1'), "longer than the limit"},
  }));
  CAPTURE(text.substr(0, 80));
  CHECK_THROWS_WITH(entries_of(text), Contains(message));
}
