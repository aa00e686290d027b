// WHIZARD makes these calls with either provider.

#pragma once

#include "host.hpp"

#include <cstdio>

// The doubles that it supplies for every type but ccTree.
constexpr int buffer_size = 60;

// The subprocess must stand directly below its type, within 100 characters.
inline void check_layout(const std::string &contract) {
  const std::vector<std::string> lines = read_lines(contract);
  for (std::size_t i = 0; i < lines.size(); ++i)
    if (lines[i].rfind("AmplitudeType", 0) == 0)
      require(lines.at(i + 1).find(" -> ") != std::string::npos && lines[i + 1].size() < 100,
              "a subprocess follows " + lines[i]);
}

inline void set_masses() {
  for (const int code : {5, 6, 13, 15, 23, 24, 25})
    require(set_particle(code) != 0, "particle " + std::to_string(code) + " is accepted");
  require(set("yuk(5)", 0) != 0 && set("yuk(6)", 173) != 0 && set("yuk(13)", 0) != 0,
          "the Yukawa couplings are accepted");
}

inline void print_banner() {
  std::vector<char> name(15, 'x'), version(15, 'x'), message(255, 'x');
  OLP_Info(name.data(), version.data(), message.data());
  require(std::string(name.data()) == "bornite", "OLP_Info names the provider");
  std::remove("parameters.out");
  OLP_PrintParameter("parameters.out");
  bool has_alpha = false;
  for (const std::string &line : read_lines("parameters.out"))
    has_alpha |= line.rfind("alpha 0.00781", 0) == 0;
  require(has_alpha, "OLP_PrintParameter lists alpha");
}
