// What the program reads back of its own: tables, and the headers of checkpoints.

#include "../fuzz/exercise.hpp"
#include "io/hdf5.hpp"
#include "testing.hpp"

#include <filesystem>

namespace ebullio::detail {
namespace {

std::string damaged(std::string text, const std::vector<std::string>& pieces, Random& random) {
  for (int edits = 1 + random.below(3); edits > 0; --edits) {
    text.replace(random.below(text.size()), random.below(4), pieces[random.below(pieces.size())]);
  }
  return text;
}

std::vector<std::string> released_headers() {
  std::vector<std::string> headers;
  const auto fixtures = std::filesystem::path(__FILE__).parent_path().parent_path() / "fixtures";
  for (const char* name : {"version_1", "version_2", "version_4_lattice", "version_4_seed", "version_4_si"}) {
    Hdf5File file((fixtures / name / "checkpoint.h5").string(), Hdf5File::Mode::read);
    const auto bytes = file.read("header", {{0}, file.shape("header")});
    headers.emplace_back(bytes.begin(), bytes.end());
  }
  return headers;
}

} // namespace

TEST_CASE("damaged tables are accepted or refused, and nothing else", "[case]") {
  const std::string table = "step,event,diameter\n0,nucleation,1.5\n10,departure,2e-05\n10,departure,nan\n";
  Random random(5);
  int accepted = 0;
  constexpr int trials = 5000;
  for (int trial = 0; trial < trials; ++trial) {
    const auto text =
        damaged(table, {",", "\"", "\r", "\n", ";", " ", "1e308", "-", "0", "\xEF\xBB\xBF", {'\0'}}, random);
    accepted += exercise_table(text) ? 1 : 0;
  }
  CHECK(accepted > trials / 50);
  CHECK(accepted < trials / 2);
}

TEST_CASE("damaged headers of checkpoints are accepted or refused, and nothing else", "[case]") {
  const auto headers = released_headers();
  for (const std::string& header : headers) {
    REQUIRE(exercise_header(header));
  }
  Random random(6);
  int accepted = 0;
  constexpr int trials = 600;
  for (int trial = 0; trial < trials; ++trial) {
    const auto text = damaged(headers[random.below(headers.size())],
                              {"[", "]", "{", "\"", ",", "null", "-", "1e300", "0", " ", "true", "\xFF"}, random);
    accepted += exercise_header(text) ? 1 : 0;
  }
  CHECK(accepted > trials / 50);
  CHECK(accepted < trials * 19 / 20);
  CHECK_FALSE(exercise_header(std::string(200000, '[')));
}

} // namespace ebullio::detail
