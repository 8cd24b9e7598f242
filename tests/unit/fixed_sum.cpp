#include "grid/reduced.hpp"
#include "testing.hpp"

namespace ebullio::detail {

TEST_CASE("a reduction has the same bits however its terms are grouped, far past the range of one word", "[grid]") {
  using Value = Reduced<1, 1>;
  const int groups = GENERATE(2, 7, 1000);
  Random random(groups);
  Value whole = Value::of_nothing();
  std::vector<Value> parts(groups, whole);
  long double exact = 0;
  for (int i = 0; i < 20000; ++i) {
    const double term = random(-9000, 1000);
    exact += term;
    for (Value* value : {&whole, &parts[random.below(groups)]}) {
      value->sums[0].add(term);
      value->raise(0, i == 5 ? NAN : term - 2000);
    }
  }
  Value joined = Value::of_nothing();
  for (const Value& part : parts) {
    Value::join(joined, part);
  }
  CHECK(joined.sums[0].whole == whole.sums[0].whole);
  CHECK(joined.sums[0].fraction == whole.sums[0].fraction);
  CHECK(std::abs(joined.sums[0].value() - exact) < 1e-7);
  CHECK(joined.maxima[0] == whole.maxima[0]);
  CHECK(std::abs(joined.maxima[0] + 1000) < 5);
}

} // namespace ebullio::detail
