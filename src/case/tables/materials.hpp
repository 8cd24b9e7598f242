#pragma once
// Solids that a physical case can name, in SI. The figures are at 300 K, from tables A.1 to A.3 of Incropera, DeWitt,
// Bergman and Lavine, Fundamentals of Heat and Mass Transfer, 6th edition (Wiley, 2007).

#include <array>
#include <cctype>
#include <string>

namespace ebullio::detail {

struct Material {
  const char* name;
  double density, specific_heat, conductivity;
};

inline constexpr std::array<Material, 7> materials{{{"copper", 8933, 385, 401},
                                                    {"aluminium", 2702, 903, 237},
                                                    {"silicon", 2330, 712, 148},
                                                    {"steel", 7854, 434, 60.5},
                                                    {"sapphire", 3970, 765, 46},
                                                    {"stainless-steel", 7900, 477, 14.9},
                                                    {"glass", 2225, 835, 1.4}}};

/// Null if there is none. Letter case does not count, and a space is a hyphen.
inline const Material* find_material(std::string name) {
  for (char& letter : name) {
    letter = letter == ' ' || letter == '_' ? '-' : static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  }
  for (const Material& material : materials) {
    if ((name == "aluminum" ? "aluminium" : name) == material.name) {
      return &material;
    }
  }
  return nullptr;
}

} // namespace ebullio::detail
