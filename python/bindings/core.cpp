// The public C++ interface, for python/ebullio to wrap. Its types are in python/ebullio/_core.pyi.

#include <ebullio/ebullio.hpp>

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace py = pybind11;
using namespace ebullio; // NOLINT(google-build-using-namespace)

namespace {

py::array_t<double> field_of(Simulation& simulation, int quantity) {
  const FieldValues field = simulation.field(static_cast<Quantity>(quantity));
  return py::array_t<double>({field.size[2], field.size[1], field.size[0]}, field.values.data());
}

py::dict series_of(const Simulation& simulation) {
  py::dict columns;
  for (const auto& [name, values] : simulation.series()) {
    columns[name.c_str()] = py::array_t<double>(static_cast<py::ssize_t>(values.size()), values.data());
  }
  return columns;
}

py::list bubbles_of(const Simulation& simulation) {
  py::list rows;
  for (const auto& [step, time, bubble] : simulation.bubbles()) {
    const auto& [x, y, z] = bubble.position;
    rows.append(py::make_tuple(step, bubble.is_departure ? "departure" : "nucleation", bubble.diameter, x, y, z, time));
  }
  return rows;
}

void raise_if_interrupted() {
  if (PyErr_CheckSignals() != 0) {
    throw py::error_already_set();
  }
}

/// A path in a message need not be UTF-8.
void raise_error(std::exception_ptr failure) { // NOLINT(performance-unnecessary-value-param): pybind11 fixes the type
  try {
    std::rethrow_exception(failure);
  } catch (const Error& error) {
    const py::object message = py::bytes(error.what()).attr("decode")("utf-8", "replace");
    const py::object raised =
        py::module_::import("ebullio.errors").attr("error_for")(static_cast<int>(error.status()), message);
    PyErr_SetObject(raised.get_type().ptr(), raised.ptr());
  }
}

} // namespace

PYBIND11_MODULE(_core, module) {
  py::register_local_exception_translator(raise_error);
  module.def("version", version);
  py::class_<Runtime>(module, "Runtime").def(py::init([](std::optional<int> communicator) {
    return communicator ? std::make_unique<Runtime>(Runtime::FortranCommunicator{*communicator})
                        : std::make_unique<Runtime>();
  }));

  py::class_<Case>(module, "Case").def("to_toml", [](const Case& description) {
    return py::bytes(to_toml(description));
  });
  module.def("share_failure", Runtime::share_failure);
  module.def("read_case", read_case);
  module.def("case_from_file_text", case_from_file_text);
  module.def("case_from_toml", case_from_toml);

  using Optional = std::optional<double>;
  // The runtime must outlive every simulation, whichever of them Python frees first.
  py::class_<Simulation>(module, "Simulation")
      .def(py::init([](const Runtime& /*runtime*/, const Case& description) {
             return Simulation(description, raise_if_interrupted);
           }),
           py::keep_alive<1, 2>())
      .def("step_until_due", &Simulation::step_until_due, py::call_guard<py::gil_scoped_release>())
      .def("has_ended", &Simulation::has_ended)
      .def("block", &Simulation::block)
      .def("steps", &Simulation::steps)
      .def("time", &Simulation::time)
      .def("field", field_of)
      .def("set_field",
           [](Simulation& self, int quantity,
              const py::array_t<double, py::array::c_style | py::array::forcecast>& values) {
             self.set_field(static_cast<Quantity>(quantity), {values.data(), values.data() + values.size()});
           })
      .def("set_heater",
           [](Simulation& self, const std::string& name, Optional temperature, Optional heat_flux, Optional heat_source,
              Optional power) {
             self.set_heater(name, {temperature, heat_flux, heat_source, power});
           })
      .def("diagnostics", &Simulation::diagnostics)
      .def("series", series_of)
      .def("bubbles", bubbles_of)
      .def("properties", &Simulation::properties)
      .def("warnings", &Simulation::warnings)
      .def("description", [](const Simulation& self) { return self.description(); });
}
