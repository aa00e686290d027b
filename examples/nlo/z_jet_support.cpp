#include "z_jet_support.h"
#include "collider.hpp"

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <memory>

#ifdef NLO_USE_LHAPDF
#include <LHAPDF/LHAPDF.h>
namespace {
std::unique_ptr<LHAPDF::PDF> proton;
}
#endif

int nlo_choose_densities(int verbose) {
  const char *named = std::getenv("NLO_PDF");
#ifdef NLO_USE_LHAPDF
  if (named || !LHAPDF::findpdfsetinfopath("CT18NLO").empty()) {
    try {
      LHAPDF::setVerbosity(0);
      proton.reset(LHAPDF::mkPDF(named ? named : "CT18NLO", 0));
      proton->xfxQ(21, 0.1, 100); // whatever it builds at first use, before there are threads
      if (verbose) std::printf("densities: %s\n", proton->set().name().c_str());
      return std::fflush(stdout);
    } catch (const std::exception &error) {
      std::fprintf(stderr, "%s\n", error.what());
      return 1;
    }
  }
#endif
  if (named) {
    std::fprintf(stderr, "NLO_PDF names %s, but this program was built without LHAPDF\n", named);
    return 1;
  }
  if (verbose) std::printf("densities: the toy set\n");
  return std::fflush(stdout);
}

void nlo_densities(double x, [[maybe_unused]] double mu, double *f) {
#ifdef NLO_USE_LHAPDF
  if (proton) {
    for (int code = -6; code <= 6; ++code)
      f[6 + code] = x < 1 ? proton->xfxQ(code == 0 ? 21 : code, x, mu) / x : 0;
    return;
  }
#endif
  const nlo::Densities toy(x);
  for (int code = -6; code <= 6; ++code) f[6 + code] = toy[code];
}

int nlo_plot(const char *path, int bins, double lowest, double width, const double *alphas,
             const double *values) {
  std::FILE *file = std::fopen(path, "w");
  if (!file) return std::perror(path), 1;
  constexpr int decades = 3;
  const double top = std::ceil(std::log10(*std::max_element(values, values + 3 * bins) / width));
  const auto x = [&](int edge) { return 70 + 540.0 * edge / bins; };
  const auto y = [&](double log) { return 20 + 340 * std::min(1.0, (top - log) / decades); };
  const auto text = [&](double at_x, double at_y, const char *anchor, const char *colour) {
    std::fprintf(file, "<text x='%.0f' y='%.0f' text-anchor='%s' fill='%s'>", at_x, at_y, anchor,
                 colour);
  };
  std::fprintf(file, "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 640 410' "
                     "font-family='sans-serif' font-size='13'>\n"
                     "<rect width='640' height='410' fill='white'/>\n"
                     "<rect x='70' y='20' width='540' height='340' fill='none' stroke='black'/>\n"
                     "<text x='340' y='400' text-anchor='middle'>pT of the leading jet [GeV]</text>\n"
                     "<text transform='translate(18 190) rotate(-90)' text-anchor='middle'>"
                     "dσ/dpT [pb/GeV]</text>\n");
  for (int edge = 0; edge <= bins; ++edge) {
    text(x(edge), 378, "middle", "black");
    std::fprintf(file, "%g</text>\n", lowest + edge * width);
  }
  for (int decade = 0; decade <= decades; ++decade) {
    text(64, y(top - decade) + 4, "end", "black");
    std::fprintf(file, "%g</text>\n", std::pow(10, top - decade));
  }
  const char *colours[] = {"gray", "#0072b2", "#d55e00"};
  for (int curve = 0; curve < 3; ++curve) {
    std::fprintf(file, "<polyline fill='none' stroke-width='2' stroke='%s' %s points='",
                 colours[curve], curve == 2 ? "stroke-dasharray='6 4'" : "");
    for (int bin = 0; bin < bins; ++bin) {
      const double height = y(std::log10(std::max(values[curve * bins + bin] / width, 1e-300)));
      std::fprintf(file, "%.1f,%.1f %.1f,%.1f ", x(bin), height, x(bin + 1), height);
    }
    std::fprintf(file, "'/>\n");
    text(595, 45 + 20 * curve, "end", colours[curve]);
    if (curve == 0) std::fprintf(file, "Born</text>\n");
    else std::fprintf(file, "with real − counterterms, I, K and P; α = %g</text>\n", alphas[curve - 1]);
  }
  std::fprintf(file, "</svg>\n");
  return std::fclose(file);
}
