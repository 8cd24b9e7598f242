// Keeps a Runtime alive while the tests run. Catch2's own main() comes ready built, which spares half a minute.

#if __has_include(<catch2/reporters/catch_reporter_event_listener.hpp>)
#include <catch2/catch_test_macros.hpp>
#include <catch2/reporters/catch_reporter_event_listener.hpp>
#include <catch2/reporters/catch_reporter_registrars.hpp>
using Listener = Catch::EventListenerBase;
#else
#define CATCH_CONFIG_EXTERNAL_INTERFACES
#include <catch2/catch.hpp>
using Listener = Catch::TestEventListenerBase;
#endif

#include "ebullio/ebullio.hpp"

#include <optional>

namespace {

std::string complaint_before_the_runtime;

class RuntimeKeeper : public Listener {
public:
  using Listener::Listener;

  void testRunStarting(const Catch::TestRunInfo& /*info*/) override {
    try {
      const ebullio::Simulation too_early{ebullio::Case{}};
    } catch (const ebullio::Error& error) {
      complaint_before_the_runtime = error.what();
    }
    runtime_.emplace();
  }

  void testRunEnded(const Catch::TestRunStats& /*stats*/) override { runtime_.reset(); }

private:
  std::optional<ebullio::Runtime> runtime_;
};

} // namespace

CATCH_REGISTER_LISTENER(RuntimeKeeper)

TEST_CASE("a simulation without a runtime says so", "[solver]") {
  CHECK(complaint_before_the_runtime.find("needs an ebullio::Runtime") != std::string::npos);
}

TEST_CASE("a second runtime is refused", "[solver]") { CHECK_THROWS_AS(ebullio::Runtime(), ebullio::Error); }
