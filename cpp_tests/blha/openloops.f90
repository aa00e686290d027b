! A program for OpenLoops' Fortran module, with the calls of the POWHEG BOX RES.
program openloops_program
  use openloops
  use openloops_blha, only: olp_printparameter
  use, intrinsic :: ieee_arithmetic, only: ieee_is_nan
  implicit none
  integer, parameter :: dp = kind(1d0)
  real(dp), parameter :: g2 = 16*atan(1d0)*0.1d0
  real(dp) :: p(0:3, 4), tree, expected, ew, s, t, u, cc(6), matrix(7, 7), tensor(0:3, 0:3), mass
  real(dp) :: small(2, 2), squares(2)
  integer :: id, error, flows, element, helicities, tags(2, 4, 2)

  call set_parameter("order_ew", 0)
  call set_parameter("model", "sm")
  call set_parameter("mass(6)", 170.5)
  call set_parameter("alpha_qcd", 0.1d0)
  call get_parameter("t_mass", mass)
  call compare(mass, 170.5d0, "a parameter")
  call set_parameter("no_such_name", 1, error)
  call require(error == 1, "an unknown name")
  id = register_process([2, -2, 0, 0], 1)
  call require(id == register_process("u u~ -> g g", 1), "the id")
  call require(n_external(id) == 4, "the number of legs")
  call start()
  call parameters_flush()
  call olp_printparameter("parameters.txt")

  ! u ubar -> g g has g^4 (t^2 + u^2) (32 / (27 t u) - 8 / (3 s^2)) / 2.
  call phase_space_point(id, 500d0, p)
  s = 500d0**2
  t = 2*p(0, 1)*(p(0, 3) - p(3, 3))
  u = s - t
  expected = g2**2*(t**2 + u**2)*(32/(27*t*u) - 8/(3*s**2))/2
  call evaluate_tree(id, p, tree)
  call compare(tree, expected, "the tree")
  call evaluate_cc(id, p, tree, cc, ew)
  call compare(cc(1) + cc(2) + cc(4), -4*expected/3, "the quark's correlators")
  matrix = 0
  call evaluate_ccmatrix(id, p, tree, matrix, ew)
  call compare(matrix(3, 3), 3*expected, "the diagonal of a matrix that is too large")
  call compare(matrix(2, 4), cc(5), "another entry")
  call evaluate_ccmatrix(id, p, tree, small, ew)
  call require(all(ieee_is_nan(small)), "a matrix that is too small")
  call evaluate_ccewmatrix(id, p, tree, matrix)
  call compare(matrix(1, 2), -4*expected/9, "the charge correlator")
  call evaluate_scpowheg(id, p, 3, tree, tensor)
  call compare(tensor(1, 1) + tensor(2, 2) + tensor(3, 3), expected, "the spin tensor")

  call tree_colbasis_dim(id, flows, element, helicities)
  call tree_colourflow(id, tags)
  call evaluate_tree_colvect2(id, p, squares)
  call require(flows == 2, "the flows")
  ! Leg 1 is a quark, whose line ends at the gluon that is its neighbour.
  call compare(squares(1)/squares(2), merge(u/t, t/u, tags(1, 1, 1) == 3)**2, "their weights")

  call evaluate_tree(id, p(:, :3), tree)
  call require(ieee_is_nan(tree), "too few legs")
  call finish()

contains

  subroutine require(holds, what)
    logical, intent(in) :: holds
    character(*), intent(in) :: what
    if (holds) return
    print '(2a)', 'FAILED: ', what
    error stop
  end subroutine

  subroutine compare(found, wanted, what)
    real(dp), intent(in) :: found, wanted
    character(*), intent(in) :: what
    call require(abs(found - wanted) <= 1d-10*abs(wanted), what)
  end subroutine

end program
