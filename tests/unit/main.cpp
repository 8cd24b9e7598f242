#if __has_include(<catch2/catch_session.hpp>)
#include <catch2/catch_session.hpp>
#include <catch2/catch_test_macros.hpp>
#else
#define CATCH_CONFIG_RUNNER
#include <catch2/catch.hpp>
#endif

#include "ebullio/ebullio.hpp"

namespace {

std::string complaint_before_the_runtime;

} // namespace

TEST_CASE("a simulation without a runtime says so", "[solver]") {
  CHECK(complaint_before_the_runtime.find("needs an ebullio::Runtime") != std::string::npos);
}

int main(int argc, char** argv) {
  try {
    const ebullio::Simulation too_early{ebullio::Case{}};
  } catch (const ebullio::Error& error) {
    complaint_before_the_runtime = error.what();
  }
  const ebullio::Runtime runtime;
  return Catch::Session().run(argc, argv);
}
