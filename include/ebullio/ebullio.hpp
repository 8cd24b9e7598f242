#pragma once
// The public interface. The folders beside this file, and the namespace `detail`, may change in any release.

#include "ebullio/case.hpp"
#include "ebullio/error.hpp"
#include "ebullio/runtime.hpp"
#include "ebullio/simulation.hpp"
