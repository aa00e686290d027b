/* The BLHA plugin of bornite, libbornite_olp. docs/blha.md is the manual.
 *
 * Momenta are five doubles for each leg, (E, px, py, pz, m) in GeV, in the order of the
 * subprocess line and with physical incoming momenta; m is not read. A call without a status
 * answers a failure with NaN and writes the reason to standard error, once. Any thread may make
 * any call; parameters, alpha_s among them, are common to all threads.
 */
#ifndef BORNITE_OLP_H
#define BORNITE_OLP_H

#ifdef __cplusplus
extern "C" {
#endif

/* Signs an order. status: 1 signed, -1 a file cannot be read or written, -2 refused, with the
 * reasons in the contract. */
void OLP_Order(const char *order, const char *contract, int *status);

/* Opens a contract. Given an order, it signs that first, writing the contract to the order's
 * AnswerFile or else over the order. status: 1 success, 0 failure. */
void OLP_Start(const char *file, int *status);

/* Forgets all contracts and parameters. Calling it is optional. */
void OLP_Finalize(void);

/* Writes three NUL-terminated strings. */
void OLP_Info(char name[15], char version[15], char message[255]);

/* status: 1 set, 2 accepted but without effect, 0 refused. im may be NULL. */
void OLP_SetParameter(const char *name, const double *re, const double *im, int *status);

/* The value in use, with im = 0. status: 1 success, 0 failure. */
void OLP_GetParameter(const char *name, double *re, double *im, int *status);

/* Sets a parameter from a text such as "mZ=91.1876". status: 1 accepted, 0 refused. */
void OLP_Option(const char *assignment, int *status);

/* Appends the parameters in use to a file. */
void OLP_PrintParameter(const char *file);

/* BLHA1. par[0] is alpha_s. A Tree fills four doubles, (B, 0, 0, B); other types are as below. */
void OLP_EvalSubProcess(int label, const double *momenta, double mu, const double *par,
                        double *rval);

/* BLHA2. For n legs, rval gets
 *   Tree    B; with GoSam's conventions the four doubles (B, 0, 0, B)
 *   ccTree  n(n-1)/2 doubles: rval[i + j(j-1)/2] = <T_i.T_j> for i < j
 *   scTree  2n^2 doubles: the real part of <M_-|T_i.T_j|M_+> in rval[2i + 2nj], the imaginary next
 * acc gets the estimated relative error of B, or 1e30 on failure; NULL saves the estimate. */
void OLP_EvalSubProcess2(const int *label, const double *momenta, const double *mu, double *rval,
                         double *acc);

/* The polarisation vector <q|gamma^mu|p] / (sqrt(2) <qp>) that scTree refers to, as (re, im) of
 * t, x, y and z. The reference q may be massive. */
void OLP_Polvec(const double p[4], const double q[4], double eps[8]);

/* The functions of OpenLoops that hosts call beside BLHA. Emitters count from 1. */

/* Sets a parameter from its text; paths such as install_path are ignored. */
void ol_setparameter_string(const char *key, const char *value);

/* The value in use, such as that of alpha_qed. */
void ol_getparameter_double(const char *key, double *value);

/* res[j] = <k.M|T_emitter.T_j|k.M> / (-k^2) for each of the n legs, where k is transverse to the
 * emitter; zeros if that is not a gluon. */
void ol_evaluate_sc(int label, const double *momenta, int emitter, const double k[4], double *res);

/* B, and the emitter's spin tensor in the gauge with no time components; zeros if it is not a
 * gluon. */
void ol_evaluate_scpowheg(int label, const double *momenta, int emitter, double *born,
                          double res[16]);

/* The same functions under the names that Herwig uses for VBFNLO 3. */
void OLP_Order_VBFNLO(const char *order, const char *contract, int *status);
void OLP_Start_VBFNLO(const char *file, int *status);
void OLP_SetParameter_VBFNLO(const char *name, const double *re, const double *im, int *status);
void OLP_GetParameter_VBFNLO(const char *name, double *re, double *im, int *status);
void OLP_EvalSubProcess2_VBFNLO(const int *label, const double *momenta, const double *mu,
                                double *rval, double *acc);
void OLP_Polvec_VBFNLO(const double p[4], const double q[4], double eps[8]);

#ifdef __cplusplus
}

/* For a Herwig that is compiled with this header in place of njet.h. */
#ifdef BORNITE_OLP_AS_NJET
namespace NJet {
namespace LH_OLP {
using ::OLP_EvalSubProcess;
using ::OLP_EvalSubProcess2;
using ::OLP_Polvec;
using ::OLP_SetParameter;
using ::OLP_Start;
} // namespace LH_OLP
} // namespace NJet
#endif
#endif

#endif /* BORNITE_OLP_H */
