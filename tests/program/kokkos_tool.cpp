// A tool for Kokkos Tools, which tests load. It prints the name of each region that the program enters.

#include <cstdio>

extern "C" void kokkosp_push_profile_region(const char* name) { std::printf("region %s\n", name); }
