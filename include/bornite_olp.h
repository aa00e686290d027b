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

/* status: 1 set, 2 without effect or unknown, 0 refused. im may be NULL. */
void OLP_SetParameter(const char *name, const double *re, const double *im, int *status);

/* The value in use, with im = 0. status: 1 success, 0 failure. */
void OLP_GetParameter(const char *name, double *re, double *im, int *status);

/* Sets a parameter from a text such as "mZ=91.1876". status: 1 accepted, 0 refused. */
void OLP_Option(const char *assignment, int *status);

/* Appends the parameters in use to a file, and each subprocess's scheme, widths and notes. */
void OLP_PrintParameter(const char *file);

/* BLHA1. par[0] is alpha_s. A Tree fills four doubles, (B, 0, 0, B); other types are as below. */
void OLP_EvalSubProcess(int label, const double *momenta, double mu, const double *par,
                        double *rval);

/* BLHA2. For n legs, rval gets
 *   Tree    B; with GoSam's conventions the four doubles (B, 0, 0, B)
 *   ccTree  n(n-1)/2 doubles: rval[i + j(j-1)/2] = <T_i.T_j> for i < j
 *   scTree  2n^2 doubles: the real part of <M_-|T_i.T_j|M_+> in rval[2i + 2nj], the imaginary next
 *   Loop    from the second provider, the coefficients of 1/eps^2, 1/eps and 1, and B
 * acc gets the estimated relative error of B, or 1e30 on failure; NULL saves the estimate. */
void OLP_EvalSubProcess2(const int *label, const double *momenta, const double *mu, double *rval,
                         double *acc);

/* The polarisation vector <q|gamma^mu|p] / (sqrt(2) <qp>) that scTree refers to, as (re, im) of
 * t, x, y and z. The reference q may be massive. */
void OLP_Polvec(const double p[4], const double q[4], double eps[8]);

/* bornite has no phase-space generator: weight gets -1, on which Herwig stops. */
void OLP_PhaseSpacePoint(const int *label, const double *channel, const double *random,
                         double *momenta, double *weight);

/* OpenLoops' own interface. An id is a label like those of contracts, and every ol_ function takes
 * either, whatever its type. Legs count from 1. Registered processes start from OpenLoops'
 * defaults, not from bornite's. */

/* Write a NUL-terminated line. */
void ol_welcome(char text[700]);
void ol_version_string(char text[15]);

/* Of this thread's last call that set or got a parameter or registered a process: 0 done, 1 an
 * unknown name, 2 refused. The plugin never ends the program, whatever the flag. */
int ol_get_error(void);
void ol_set_init_error_fatal(int flag);

/* Set a parameter, or the coupling powers of the processes that are registered next. */
void ol_setparameter_int(const char *key, int value);
void ol_setparameter_double(const char *key, double value);
void ol_setparameter_string(const char *key, const char *value);

/* The value in use, such as that of alpha_qed. As an int, a setting of the loops is 0. */
void ol_getparameter_int(const char *key, int *value);
void ol_getparameter_double(const char *key, double *value);
void ol_printparameter(const char *file);

/* The id of a process such as "2 -2 -> 23 21", or -1 if there is none. type is 1 to 4 for a tree
 * and its correlators, or 11 for a loop from the second provider. */
int ol_register_process(const char *process, int type);

/* Nothing is left for these to do. */
void ol_start(void);
void ol_parameters_flush(void);
void ol_tree_parameters_flush(void);

/* Forgets the registered processes. */
void ol_finish(void);

/* 0 for an unknown id. */
int ol_n_external(int id);
int ol_amplitudetype(int id);

/* A new random point of this energy in the centre-of-mass frame. */
void ol_phase_space_point(int id, double energy, double *momenta);

void ol_evaluate_tree(int id, const double *momenta, double *tree);

/* B, and <T_i.T_j> as in a ccTree or as an n x n matrix. ew gets 0. */
void ol_evaluate_cc(int id, const double *momenta, double *tree, double *cc, double *ew);
void ol_evaluate_ccmatrix(int id, const double *momenta, double *tree, double *cc, double *ew);

/* B, and the n x n matrix Q_i Q_j B, with all legs taken as incoming. */
void ol_evaluate_ccewmatrix(int id, const double *momenta, double *tree, double *cc);

/* res[j] = <k.M|T_emitter.T_j|k.M> / (-k^2) for each of the n legs, where k is transverse to the
 * emitter; zeros if that is not a gluon. */
void ol_evaluate_sc(int label, const double *momenta, int emitter, const double k[4], double *res);

/* B, and the emitter's spin tensor in the gauge with no time components; zeros if it is not a
 * gluon or a photon. */
void ol_evaluate_scpowheg(int label, const double *momenta, int emitter, double *born,
                          double res[16]);
void ol_evaluate_stensor(int label, const double *momenta, int emitter, double *born,
                         double res[16]);

/* The sizes of the arrays below. */
void ol_tree_colbasis_dim(int id, int *flows, int *element_size, int *helicities);

/* basis[flows][element_size]: strings of generators with a 0 after each, either the gluons of a
 * trace, or those of a chain and then its incoming antiquark and quark. needed[flows][flows] = 1. */
void ol_tree_colbasis(int id, int *basis, int *needed);

/* tags[flows][n][2]: the colour and the anticolour of each leg, taken as incoming, or 0. */
void ol_tree_colourflow(int id, int *tags);

/* amplitudes[helicities][flows][2]: the colour-ordered amplitudes of the *count configurations that
 * do not vanish, for tr T^a T^b = delta^ab / 2. Their squares are not averaged. */
void ol_evaluate_tree_colvect(int id, const double *momenta, double *amplitudes, int *count);

/* squares[flows]: their squares, summed over helicities. */
void ol_evaluate_tree_colvect2(int id, const double *momenta, double *squares);

/* From the second provider, at the scale "mu": B, and the coefficients of 1, 1/eps and 1/eps^2. */
void ol_evaluate_loop(int id, const double *momenta, double *tree, double terms[3], double *acc);

/* Squared loops and associated terms, which hosts link to: the results are NaN. */
void ol_evaluate_loop2(int id, const double *momenta, double *square, double *acc);
void ol_evaluate_cc2(int id, const double *momenta, double *square, double *cc, double *ew);
void ol_evaluate_ccmatrix2(int id, const double *momenta, double *square, double *cc, double *ew);
void ol_evaluate_sc2(int id, const double *momenta, int emitter, const double k[4], double *res);
void ol_evaluate_associated(int id, const double *momenta, int level, double *res);

/* The same functions under the names that Herwig uses for VBFNLO 3. */
void OLP_Order_VBFNLO(const char *order, const char *contract, int *status);
void OLP_Start_VBFNLO(const char *file, int *status);
void OLP_SetParameter_VBFNLO(const char *name, const double *re, const double *im, int *status);
void OLP_GetParameter_VBFNLO(const char *name, double *re, double *im, int *status);
void OLP_EvalSubProcess2_VBFNLO(const int *label, const double *momenta, const double *mu,
                                double *rval, double *acc);
void OLP_Polvec_VBFNLO(const double p[4], const double q[4], double eps[8]);
void OLP_PhaseSpacePoint_VBFNLO(const int *label, const double *channel, const double *random,
                                double *momenta, double *weight);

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
