// A Matchbox amplitude for Herwig 7 that takes trees and correlators from the BLHA plugin, and
// loops from the plugin's second provider. docs/blha.md is the manual.

#include <bornite_olp.h>

#include "Herwig/MatrixElement/Matchbox/Base/MatchboxOLPME.h"
#include "Herwig/MatrixElement/Matchbox/MatchboxFactory.h"
#include "Herwig/Models/StandardModel/StandardCKM.h"
#include "ThePEG/Interface/ClassDocumentation.h"
#include "ThePEG/Interface/Parameter.h"
#include "ThePEG/Interface/Switch.h"
#include "ThePEG/Repository/BaseRepository.h"
#include "ThePEG/Repository/EventGenerator.h"
#include "ThePEG/Utilities/DescribeClass.h"

#include <cmath>
#include <fstream>
#include <iomanip>
#include <numeric>

namespace Bornite {

using namespace Herwig;

class Amplitude : public MatchboxOLPME {
public:
  // The plugin's default normalisation, which every provider of loops has too.
  bool hasInitialAverage() const override { return true; }
  bool hasFinalStateSymmetry() const override { return true; }

  // Herwig's ids count from 1 in the order that it writes, and so do the labels.
  bool startOLP(const map<pair<Process, int>, int> &subprocesses) override {
    const string order = factory()->buildStorage() + name() + ".OLPOrder.lh";
    const string contract = factory()->buildStorage() + name() + ".OLPContract.lh";
    std::ofstream file(order);
    file << "InterfaceVersion BLHA2\nCorrectionType QCD\nIRregularisation CDR\n"
         << "Extra Conventions OpenLoops\n";
    if (higgsGluon) file << "Model heft\n";
    if (!loopProvider.empty()) file << "Extra LoopProvider " << std::quoted(loopProvider) << '\n';
    if (!loopContract.empty()) file << "Extra LoopContract " << std::quoted(loopContract) << '\n';
    olpOrderFileProcesses(file, subprocesses);
    file.close();

    const InterfaceBase *diagonal = BaseRepository::FindInterface(factory(), "QuarkFlavourDiagonal");
    quarksMix = diagonal->exec(*factory(), "get", "").find("Yes") == string::npos;
    setParameters();
    int status = 0;
    OLP_Order(order.c_str(), contract.c_str(), &status);
    if (status == 1) startOLP(contract, status);
    return status == 1;
  }

  void startOLP(const string &contract, int &status) override {
    setParameters();
    OLP_Start(contract.c_str(), &status);
    didStartOLP() = true;
  }

  // The loop. Its Born comes from me2(), like any other.
  void evalSubProcess() const override {
    const int loop = olpId()[ProcessType::oneLoopInterference];
    const double mu = sqrt(mu2() / GeV2);
    double terms[4], accuracy = 0;
    OLP_EvalSubProcess2(&loop, preparedPoint(), &mu, terms, &accuracy);
    // Herwig would drop the point and run on, without the virtual term that it stands for.
    ++loops;
    if (std::isnan(terms[2]) && ++failedLoops > 10 && failedLoops > 1e-3 * loops)
      throw Exception() << name() << ": more than one loop in a thousand has no value; standard "
                        << "error has the reason" << Exception::runerror;
    lastOneLoopPoles({terms[0] * units(), terms[1] * units()});
    lastOneLoopInterference(terms[2] * units());
  }

  double me2() const override {
    if (calculateTreeME2()) {
      useMe();
      double tree = 0;
      ol_evaluate_tree(anyLabel(), preparedPoint(), &tree);
      lastTreeME2(tree * units());
    }
    return lastTreeME2();
  }

  void evalColourCorrelator(pair<int, int>) const override {
    const int n = legs();
    double tree = 0, unused = 0;
    results.resize(n * n);
    ol_evaluate_ccmatrix(anyLabel(), preparedPoint(), &tree, results.data(), &unused);
    const double factor = units();
    for (int j = 1; j < n; ++j)
      for (int i = 0; i < j; ++i) lastColourCorrelator({i, j}, results[i + n * j] * factor);
  }

  // The splitting tensor is diagonal() g^{mu nu} + k^mu k^nu / scale(), and -g gives the plain
  // colour correlator.
  double spinColourCorrelatedME2(pair<int, int> ij, const SpinCorrelationTensor &c) const override {
    const double plain = colourCorrelatedME2(ij);
    const Lorentz5Momentum &k = c.momentum();
    const double vector[4] = {k.e() / GeV, k.x() / GeV, k.y() / GeV, k.z() / GeV};
    results.resize(legs());
    ol_evaluate_sc(anyLabel(), preparedPoint(), ij.first + 1, vector, results.data());
    const double along_k = -k.m2() / c.scale() * results[ij.second] * units();
    return -c.diagonal() * plain + along_k / colourCharge(mePartonData()[ij.first]);
  }

  void evalSpinColourCorrelator(pair<int, int>) const override {
    throw Exception() << name() << " gives spin correlators for a vector only" << Exception::runerror;
  }

  // Shower matching takes only the ratio of these two.
  double largeNME2(Ptr<ColourBasis>::tptr) const override { return me2(); }

  // At large N, T_i.T_j is -N/2 for each colour line between the two legs.
  double largeNColourCorrelatedME2(pair<int, int> ij, Ptr<ColourBasis>::tptr) const override {
    if (calculateLargeNColourCorrelator(ij)) {
      const int n = legs();
      const vector<double> lines = meanColourLines();
      const double line = -0.5 * SM().Nc() * me2();
      for (int j = 1; j < n; ++j)
        for (int i = 0; i < j; ++i) {
          const double value = line * (lines[i + n * j] + lines[j + n * i]);
          lastLargeNColourCorrelator({i, j}, value);
          lastLargeNColourCorrelator({j, i}, value);
        }
    }
    return lastLargeNColourCorrelator(ij) / largeNColourCharge(mePartonData()[ij.first]);
  }

  void persistentOutput(PersistentOStream &out) const {
    out << complexMasses << higgsGluon << quarksMix << loopProvider << loopContract;
  }

  void persistentInput(PersistentIStream &in, int) {
    in >> complexMasses >> higgsGluon >> quarksMix >> loopProvider >> loopContract;
  }

  static void Init();

protected:
  IBPtr clone() const override { return new_ptr(*this); }
  IBPtr fullclone() const override { return new_ptr(*this); }

private:
  bool complexMasses = false, higgsGluon = false, quarksMix = false;
  string loopProvider, loopContract;
  mutable vector<double> results;
  mutable double loops = 0, failedLoops = 0;

  int legs() const { return static_cast<int>(mePartonData().size()); }

  // Herwig wants matrix elements in units of the partonic energy.
  double units() const { return std::pow(lastSHat() / GeV2, legs() - 4); }

  // The ol_ functions give any tree quantity for any label of the subprocess.
  int anyLabel() const {
    for (const int label : olpId())
      if (label != 0) return label;
    throw Exception() << name() << " was not ordered for this subprocess" << Exception::runerror;
  }

  // Gives the plugin the point's couplings, unless Herwig rescales, and returns its momenta.
  const double *preparedPoint() const {
    if (hasRunningAlphaS()) set("alphas", lastAlphaS());
    if (hasRunningAlphaEW()) set("alpha", lastAlphaEM());
    fillOLPMomenta(lastXComb().meMomenta(), mePartonData(), reshuffleMasses());
    return olpMomenta();
  }

  // Entry i + n j is the share of the colour flows in which a line runs from leg i to leg j.
  vector<double> meanColourLines() const {
    const int n = legs(), label = anyLabel();
    int count = 0;
    ol_tree_colbasis_dim(label, &count, nullptr, nullptr);
    vector<int> flows(2 * n * count);
    vector<double> weights(count, 1.), lines(n * n);
    ol_tree_colourflow(label, flows.data());
    if (count > 1) ol_evaluate_tree_colvect2(label, preparedPoint(), weights.data());
    const double sum = std::accumulate(weights.begin(), weights.end(), 0.);
    for (int flow = 0; flow < count && sum != 0; ++flow)
      for (int i = 0; i < n; ++i)
        if (const int end = flows[2 * (n * flow + i)]) lines[i + n * (end - 1)] += weights[flow] / sum;
    return lines;
  }

  void set(const string &parameter, double value) const {
    const double imaginary = 0;
    int status = 0;
    OLP_SetParameter(parameter.c_str(), &value, &imaginary, &status);
    if (status == 0)
      throw Exception() << name() << ": bornite refuses " << parameter << Exception::runerror;
  }

  void setParameters() const {
    for (const long code : {1, 2, 3, 4, 5, 6, 11, 13, 15, 23, 24, 25}) {
      const tcPDPtr particle = getParticleData(code);
      const auto other = reshuffleMasses().find(code);
      const bool reshuffled = other != reshuffleMasses().end();
      const string argument = "(" + std::to_string(code) + ")";
      set("mass" + argument, (reshuffled ? other->second : particle->hardProcessMass()) / GeV);
      set("width" + argument, particle->hardProcessWidth() / GeV);
    }
    // Herwig rescales from these two values.
    set("alphas", SM().alphaS());
    set("alpha", SM().alphaEMMZ());
    // The mixing angle follows from the masses; the plugin says so if Herwig's differs.
    set("sw2", SM().sin2ThetaW());
    set("use_cms", complexMasses ? 1. : 0.);
    if (quarksMix) setMixing();
  }

  void setMixing() const {
    const auto standard = dynamic_ptr_cast<Ptr<StandardCKM>::tcptr>(SM().CKM());
    if (!standard) throw Exception() << name() << " needs a StandardCKM" << Exception::runerror;
    const auto matrix = standard->getUnsquaredMatrix(3);
    set("ckmorder", 1.);
    for (int up = 0; up < 3; ++up)
      for (int down = 0; down < 3; ++down) {
        const string element = {"dsb"[down], "uct"[up]};
        set("vckm" + element, matrix[up][down].real());
        set("vckmi" + element, matrix[up][down].imag());
      }
  }
};

DescribeClass<Amplitude, MatchboxOLPME> description("Bornite::Amplitude", "HwBornite.so");

void Amplitude::Init() {
  static ClassDocumentation<Amplitude> documentation(
      "Trees and their correlators from bornite.",
      "Tree matrix elements were computed by bornite, with the method of \\cite{Weinzierl:2005dd}.",
      "\\bibitem{Weinzierl:2005dd} S.~Weinzierl, hep-ph/0510157.");

  static Switch<Amplitude, bool> scheme("ComplexMassScheme", "Complex masses, or fixed widths.",
                                        &Amplitude::complexMasses, false, false, false);
  static SwitchOption schemeYes(scheme, "Yes", "Complex masses.", true);
  static SwitchOption schemeNo(scheme, "No", "Fixed widths and a real mixing angle.", false);

  static Switch<Amplitude, bool> vertex("HiggsEff", "The Higgs-gluon vertex of a heavy top quark.",
                                        &Amplitude::higgsGluon, false, false, false);
  static SwitchOption vertexYes(vertex, "Yes", "With the vertex.", true);
  static SwitchOption vertexNo(vertex, "No", "Without it.", false);

  static Parameter<Amplitude, string> provider("LoopProvider", "A BLHA library that has the loops.",
                                               &Amplitude::loopProvider, "", false, false);
  static Parameter<Amplitude, string> contract("LoopContract",
                                               "Its contract, if a program of its own signs that.",
                                               &Amplitude::loopContract, "", false, false);
}

} // namespace Bornite
