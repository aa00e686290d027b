/* What z_jet.cpp and z_jet.f90 share: parton densities and the plot. */
#pragma once

extern "C" {
/* Chooses the densities, and prints which if `verbose`. Built with LHAPDF, it takes the set that
   NLO_PDF names, or else CT18NLO if that is installed. Returns 0 on success. */
int nlo_choose_densities(int verbose);

/* The number densities f[6 + PDG code] of a proton, with the gluon in the middle. */
void nlo_densities(double x, double mu, double *f);

/* Writes an SVG of three histograms in pb, values[curve][bin], with bins of equal width in GeV: the
   Born, and the Born with the corrections at two values of alpha. Returns 0 on success. */
int nlo_plot(const char *path, int bins, double lowest, double width, const double *alphas,
             const double *values);
}
