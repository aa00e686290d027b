! The tree part of OpenLoops' Fortran interface, on the ol_ functions of bornite_olp.h, which
! describes each. Momenta are psp(0:3, legs).

module bornite_openloops_c
  use, intrinsic :: iso_c_binding, only: c_char, c_int, dp => c_double
  implicit none

  interface
    subroutine ol_setparameter_double(key, number) bind(c)
      import
      character(kind=c_char), intent(in) :: key(*)
      real(dp), value :: number
    end subroutine
    subroutine ol_setparameter_string(key, text) bind(c)
      import
      character(kind=c_char), intent(in) :: key(*), text(*)
    end subroutine
    subroutine ol_getparameter_double(key, number) bind(c)
      import
      character(kind=c_char), intent(in) :: key(*)
      real(dp), intent(out) :: number
    end subroutine
    subroutine ol_getparameter_int(key, number) bind(c)
      import
      character(kind=c_char), intent(in) :: key(*)
      integer(c_int), intent(out) :: number
    end subroutine
    function ol_get_error() bind(c)
      import
      integer(c_int) :: ol_get_error
    end function
    subroutine ol_welcome(text) bind(c)
      import
      character(kind=c_char), intent(out) :: text(700)
    end subroutine
    function ol_register_process(process, amptype) bind(c)
      import
      character(kind=c_char), intent(in) :: process(*)
      integer(c_int), value :: amptype
      integer(c_int) :: ol_register_process
    end function
    subroutine ol_finish() bind(c)
      import
    end subroutine
    function ol_amplitudetype(id) bind(c)
      import
      integer(c_int), value :: id
      integer(c_int) :: ol_amplitudetype
    end function
    subroutine ol_phase_space_point(id, energy, p) bind(c)
      import
      integer(c_int), value :: id
      real(dp), value :: energy
      real(dp), intent(out) :: p(*)
    end subroutine
    subroutine ol_evaluate_tree(id, p, tree) bind(c)
      import
      integer(c_int), value :: id
      real(dp), intent(in) :: p(*)
      real(dp), intent(out) :: tree
    end subroutine
    subroutine ol_evaluate_cc(id, p, tree, cc, ew) bind(c)
      import
      integer(c_int), value :: id
      real(dp), intent(in) :: p(*)
      real(dp), intent(out) :: tree, cc(*), ew
    end subroutine
    subroutine ol_evaluate_ccmatrix(id, p, tree, cc, ew) bind(c)
      import
      integer(c_int), value :: id
      real(dp), intent(in) :: p(*)
      real(dp), intent(out) :: tree, cc(*), ew
    end subroutine
    subroutine ol_evaluate_ccewmatrix(id, p, tree, cc) bind(c)
      import
      integer(c_int), value :: id
      real(dp), intent(in) :: p(*)
      real(dp), intent(out) :: tree, cc(*)
    end subroutine
    subroutine ol_evaluate_sc(id, p, emitter, k, res) bind(c)
      import
      integer(c_int), value :: id, emitter
      real(dp), intent(in) :: p(*), k(4)
      real(dp), intent(out) :: res(*)
    end subroutine
    subroutine ol_evaluate_scpowheg(id, p, emitter, tree, tensor) bind(c)
      import
      integer(c_int), value :: id, emitter
      real(dp), intent(in) :: p(*)
      real(dp), intent(out) :: tree, tensor(4, 4)
    end subroutine
    subroutine ol_tree_colbasis_dim(id, flows, element, helicities) bind(c)
      import
      integer(c_int), value :: id
      integer(c_int), intent(out) :: flows, element, helicities
    end subroutine
    subroutine ol_tree_colbasis(id, basis, needed) bind(c)
      import
      integer(c_int), value :: id
      integer(c_int), intent(out) :: basis(*), needed(*)
    end subroutine
    subroutine ol_tree_colourflow(id, tags) bind(c)
      import
      integer(c_int), value :: id
      integer(c_int), intent(out) :: tags(*)
    end subroutine
    subroutine ol_evaluate_tree_colvect(id, p, amplitudes, count) bind(c)
      import
      integer(c_int), value :: id
      real(dp), intent(in) :: p(*)
      complex(dp), intent(out) :: amplitudes(*)
      integer(c_int), intent(out) :: count
    end subroutine
    subroutine ol_evaluate_tree_colvect2(id, p, squares) bind(c)
      import
      integer(c_int), value :: id
      real(dp), intent(in) :: p(*)
      real(dp), intent(out) :: squares(*)
    end subroutine
    subroutine ol_evaluate_loop(id, p, tree, terms, acc) bind(c)
      import
      integer(c_int), value :: id
      real(dp), intent(in) :: p(*)
      real(dp), intent(out) :: tree, terms(3), acc
    end subroutine
    subroutine ol_evaluate_loop2(id, p, square, acc) bind(c)
      import
      integer(c_int), value :: id
      real(dp), intent(in) :: p(*)
      real(dp), intent(out) :: square, acc
    end subroutine
    function ol_n_external(id) bind(c)
      import
      integer(c_int), value :: id
      integer(c_int) :: ol_n_external
    end function
    subroutine ol_printparameter(file) bind(c)
      import
      character(kind=c_char), intent(in) :: file(*)
    end subroutine
  end interface
end module

! The procedures have a module of their own so that their symbols are not those of OpenLoops, which
! may be loaded too, for the loops.
module bornite_openloops
  use, intrinsic :: iso_c_binding, only: c_null_char, sp => c_float
  use, intrinsic :: ieee_arithmetic, only: ieee_quiet_nan, ieee_value
  use bornite_openloops_c
  implicit none
  private
  public :: set_parameter, get_parameter, get_error, set_init_error_fatal, print_parameters, welcome
  public :: register_process, register_process_id, start, finish, n_external, amplitudetype
  public :: phase_space_point, evaluate_tree, evaluate_cc, evaluate_ccmatrix, evaluate_ccewmatrix
  public :: evaluate_sc, evaluate_scpowheg, evaluate_loop, evaluate_loop2
  public :: tree_colbasis_dim, tree_colbasis, tree_colourflow
  public :: evaluate_tree_colvect, evaluate_tree_colvect2

  interface set_parameter
    module procedure set_integer, set_single, set_double, set_text
  end interface

  interface get_parameter
    module procedure get_integer, get_double
  end interface

  interface register_process
    module procedure register_process_string, register_process_id
  end interface

contains

  subroutine set_double(param, val, err)
    character(*), intent(in) :: param
    real(dp), intent(in) :: val
    integer, intent(out), optional :: err
    call ol_setparameter_double(param//c_null_char, val)
    if (present(err)) err = get_error()
  end subroutine

  subroutine set_single(param, val, err)
    character(*), intent(in) :: param
    real(sp), intent(in) :: val
    integer, intent(out), optional :: err
    call set_double(param, real(val, dp), err)
  end subroutine

  subroutine set_integer(param, val, err)
    character(*), intent(in) :: param
    integer, intent(in) :: val
    integer, intent(out), optional :: err
    call set_double(param, real(val, dp), err)
  end subroutine

  subroutine set_text(param, val, err)
    character(*), intent(in) :: param, val
    integer, intent(out), optional :: err
    call ol_setparameter_string(param//c_null_char, val//c_null_char)
    if (present(err)) err = get_error()
  end subroutine

  subroutine get_double(param, val, err)
    character(*), intent(in) :: param
    real(dp), intent(out) :: val
    integer, intent(out), optional :: err
    call ol_getparameter_double(param//c_null_char, val)
    if (present(err)) err = get_error()
  end subroutine

  subroutine get_integer(param, val, err)
    character(*), intent(in) :: param
    integer, intent(out) :: val
    integer, intent(out), optional :: err
    call ol_getparameter_int(param//c_null_char, val)
    if (present(err)) err = get_error()
  end subroutine

  integer function get_error()
    get_error = ol_get_error()
  end function

  ! The plugin never ends the program.
  subroutine set_init_error_fatal(flag)
    integer, intent(in) :: flag
    associate (unused => flag)
    end associate
  end subroutine

  subroutine print_parameters(filename)
    character(*), intent(in) :: filename
    call ol_printparameter(filename//c_null_char)
  end subroutine

  subroutine welcome(outstring)
    character(*), intent(out) :: outstring
    character(700) :: text
    call ol_welcome(text)
    outstring = text(:index(text, c_null_char) - 1)
  end subroutine

  integer function register_process_string(process_in, amptype) result(id)
    character(*), intent(in) :: process_in
    integer, intent(in) :: amptype
    id = ol_register_process(process_in//c_null_char, amptype)
  end function

  integer function register_process_id(ext, amptype, n_in_in) result(id)
    integer, intent(in) :: ext(:), amptype
    integer, intent(in), optional :: n_in_in
    character(12*size(ext) + 1) :: incoming, outgoing
    integer :: n_in
    n_in = 2
    if (present(n_in_in)) n_in = n_in_in
    n_in = max(0, min(n_in, size(ext)))
    write (incoming, '(*(1x, i0))') ext(:n_in)
    write (outgoing, '(*(1x, i0))') ext(n_in + 1:)
    id = register_process_string(trim(incoming)//' ->'//trim(outgoing), amptype)
  end function

  ! Parameters and processes take effect at once.
  subroutine start()
  end subroutine

  subroutine finish()
    call ol_finish()
  end subroutine

  integer function n_external(id)
    integer, intent(in) :: id
    n_external = ol_n_external(id)
  end function

  integer function amplitudetype(id)
    integer, intent(in) :: id
    amplitudetype = ol_amplitudetype(id)
  end function

  real(dp) function nan()
    nan = ieee_value(nan, ieee_quiet_nan)
  end function

  ! Five numbers for each leg that a process can have. A leg that psp lacks makes the point bad.
  function padded(psp) result(p)
    real(dp), intent(in) :: psp(:, :)
    real(dp) :: p(5, 16)
    integer :: legs
    legs = merge(min(size(psp, 2), 16), 0, size(psp, 1) >= 4)
    p(:, legs + 1:) = nan()
    if (legs > 0) p(:4, :legs) = psp(:4, :legs)
    p(5, :) = 0
  end function

  ! The caller's arrays may be larger than the results. Those that are too small get NaN.
  subroutine put_vector(values, out)
    real(dp), intent(in) :: values(:)
    real(dp), intent(inout) :: out(:)
    if (size(values) > 0 .and. size(values) <= size(out)) then
      out(:size(values)) = values
    else
      out = nan()
    end if
  end subroutine

  subroutine put_matrix(values, out)
    real(dp), intent(in) :: values(:, :)
    real(dp), intent(inout) :: out(:, :)
    if (size(values) > 0 .and. all(shape(values) <= shape(out))) then
      out(:size(values, 1), :size(values, 2)) = values
    else
      out = nan()
    end if
  end subroutine

  subroutine phase_space_point(id, sqrt_s, psp)
    integer, intent(in) :: id
    real(dp), intent(in) :: sqrt_s
    real(dp), intent(out) :: psp(:, :)
    real(dp) :: p(5, 16)
    call ol_phase_space_point(id, sqrt_s, p)
    call put_matrix(p(:4, :n_external(id)), psp)
  end subroutine

  subroutine evaluate_tree(id, psp, res)
    integer, intent(in) :: id
    real(dp), intent(in) :: psp(:, :)
    real(dp), intent(out) :: res
    call ol_evaluate_tree(id, padded(psp), res)
  end subroutine

  subroutine evaluate_cc(id, psp, tree, cc, ewcc)
    integer, intent(in) :: id
    real(dp), intent(in) :: psp(:, :)
    real(dp), intent(out) :: tree, cc(:), ewcc
    real(dp) :: values(120)
    integer :: n
    n = n_external(id)
    call ol_evaluate_cc(id, padded(psp), tree, values, ewcc)
    call put_vector(values(:n*(n - 1)/2), cc)
  end subroutine

  subroutine evaluate_ccmatrix(id, psp, tree, ccij, ewcc)
    integer, intent(in) :: id
    real(dp), intent(in) :: psp(:, :)
    real(dp), intent(out) :: tree, ccij(:, :), ewcc
    real(dp) :: values(256)
    integer :: n
    n = n_external(id)
    call ol_evaluate_ccmatrix(id, padded(psp), tree, values, ewcc)
    call put_matrix(reshape(values, [n, n]), ccij)
  end subroutine

  subroutine evaluate_ccewmatrix(id, psp, tree, ccij)
    integer, intent(in) :: id
    real(dp), intent(in) :: psp(:, :)
    real(dp), intent(out) :: tree, ccij(:, :)
    real(dp) :: values(256)
    integer :: n
    n = n_external(id)
    call ol_evaluate_ccewmatrix(id, padded(psp), tree, values)
    call put_matrix(reshape(values, [n, n]), ccij)
  end subroutine

  subroutine evaluate_sc(id, psp, emitter, polvect, res)
    integer, intent(in) :: id, emitter
    real(dp), intent(in) :: psp(:, :), polvect(4)
    real(dp), intent(out) :: res(:)
    real(dp) :: values(16)
    call ol_evaluate_sc(id, padded(psp), emitter, polvect, values)
    call put_vector(values(:n_external(id)), res)
  end subroutine

  subroutine evaluate_scpowheg(id, psp, emitter, res, resmunu)
    integer, intent(in) :: id, emitter
    real(dp), intent(in) :: psp(:, :)
    real(dp), intent(out) :: res, resmunu(4, 4)
    call ol_evaluate_scpowheg(id, padded(psp), emitter, res, resmunu)
  end subroutine

  subroutine evaluate_loop(id, psp, m2l0, m2l1, acc)
    integer, intent(in) :: id
    real(dp), intent(in) :: psp(:, :)
    real(dp), intent(out) :: m2l0, m2l1(0:2), acc
    call ol_evaluate_loop(id, padded(psp), m2l0, m2l1, acc)
  end subroutine

  subroutine evaluate_loop2(id, psp, res, acc)
    integer, intent(in) :: id
    real(dp), intent(in) :: psp(:, :)
    real(dp), intent(out) :: res, acc
    call ol_evaluate_loop2(id, padded(psp), res, acc)
  end subroutine

  subroutine tree_colbasis_dim(id, ncolb, colelemsz, nhel)
    integer, intent(in) :: id
    integer, intent(out) :: ncolb, colelemsz, nhel
    call ol_tree_colbasis_dim(id, ncolb, colelemsz, nhel)
  end subroutine

  subroutine tree_colbasis(id, basis, needed)
    integer, intent(in) :: id
    integer, intent(out) :: basis(:, :), needed(:, :)
    integer :: flows, element, helicities
    call tree_colbasis_dim(id, flows, element, helicities)
    call ol_tree_colbasis(id, basis(:element, :flows), needed(:flows, :flows))
  end subroutine

  subroutine tree_colourflow(id, flowbasis)
    integer, intent(in) :: id
    integer, intent(out) :: flowbasis(2, *)
    call ol_tree_colourflow(id, flowbasis)
  end subroutine

  subroutine evaluate_tree_colvect(id, psp, amp, nhel)
    integer, intent(in) :: id
    real(dp), intent(in) :: psp(:, :)
    complex(dp), intent(out) :: amp(:, :)
    integer, intent(out) :: nhel
    integer :: flows, element, helicities
    call tree_colbasis_dim(id, flows, element, helicities)
    call ol_evaluate_tree_colvect(id, padded(psp), amp(:flows, :helicities), nhel)
  end subroutine

  subroutine evaluate_tree_colvect2(id, psp, m2arr)
    integer, intent(in) :: id
    real(dp), intent(in) :: psp(:, :)
    real(dp), intent(out) :: m2arr(:)
    integer :: flows, element, helicities
    call tree_colbasis_dim(id, flows, element, helicities)
    call ol_evaluate_tree_colvect2(id, padded(psp), m2arr(:flows))
  end subroutine

end module

module openloops
  use bornite_openloops, ol_printparameter => print_parameters
  use bornite_openloops, only: parameters_flush => start, tree_parameters_flush => start, start
  use bornite_openloops, only: evaluate_stensor => evaluate_scpowheg, evaluate_scpowheg
end module

module openloops_blha
  use bornite_openloops, only: olp_printparameter => print_parameters
end module
