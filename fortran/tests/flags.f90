! The module, compiled with this program under a flag that changes kinds or names. Every kind of
! argument crosses the boundary: scalars and arrays, integer and real, in and out, and strings.
program flags
  use, intrinsic :: iso_c_binding, only: dp => c_double, i4 => c_int32_t
  use bornite
  implicit none
  ! t/s = -0.2 and u/s = -0.8, where u u~ > d d~ is g^4 (4/9) (t^2 + u^2)/s^2.
  real(dp), parameter :: p(0:3, 4) = reshape([real(dp) :: 500, 0, 0, 500, 500, 0, 0, -500, &
    500, 400, 0, 300, 500, -400, 0, -300], [4, 4]), expected = 4*0.68_dp/9
  type(bornite_model) :: model
  type(bornite_process) :: process
  type(bornite_channels) :: set
  real(dp) :: born(2), colours, densities(-6:6, 2)
  integer(i4) :: codes(4)
  integer :: status, picked

  status = -1
  call model%init(status)
  call model%set('n_colours', 3, status)
  call model%set('alpha_s', 1/(16*atan(1.0_dp)), status)
  call model%get('n_colours', colours, status)
  if (status /= BORNITE_OK .or. nint(colours) /= 3) error stop 1

  call process%init(model, 2, [integer(i4) :: 2, -2, 1, -1], status)
  if (status /= BORNITE_OK .or. process%n_legs() /= 4) error stop 2
  if (any(process%pdg() /= [2, -2, 1, -1]) .or. any(process%alpha_s_powers() /= [2])) error stop 3
  call process%evaluate(spread(p, 3, 2), born, status)
  if (status /= BORNITE_OK .or. .not. all(abs(born/expected - 1) < 1e-13_dp)) error stop 4
  call process%evaluate(p(:, :3), born(1), status)
  if (status /= BORNITE_INVALID_ARGUMENT) error stop 5
  if (index(bornite_last_error(), 'needs (4, 4)') == 0) error stop 6

  ! Only one channel has a u~ in the first beam and a u in the second.
  call set%init(model, 'p p > e+ e-', status)
  densities = 0
  densities(-2, 1) = 1
  densities(2, 2) = 1
  picked = -1
  call set%pick(p, densities, 0.5_dp, picked, status)
  call set%pdg(picked, codes, status)
  if (status /= BORNITE_OK .or. any(codes /= [-2, 2, -11, 11])) error stop 7

  call set%free()
  call process%free()
  call model%free()
end program
