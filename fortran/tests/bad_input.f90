!> Each mistake gets a status and a message, prints nothing and spoils nothing.
program bad_input
  use, intrinsic :: ieee_arithmetic, only: ieee_is_nan
  use bornite
  use testing
  implicit none
  type(bornite_model) :: model, no_model
  type(bornite_process) :: process, no_process
  type(bornite_dipoles) :: set
  real(dp) :: p(0:3, 5, 3), born(3), good, colour(5, 4), v(0:3), out(5), shifted(-6:6), values(2)
  real(dp) :: ten(0:3, 5, 10)
  integer :: status, i, j, k, born_pdg(4), tags(5, 2)

  call model%init(status)
  call model%read_slha('missing.dat   ', status)
  call check_refused(status, BORNITE_FILE_ACCESS, 'missing.dat')
  call model%set('mass(6)', -1, status)
  call check_refused(status, BORNITE_INVALID_VALUE, 'mass(6)')
  call model%set('mas(6)', 1, status)
  call check_refused(status, BORNITE_UNKNOWN_PARAMETER, 'mas(6)')
  call no_model%set('alpha_s', 0.1_dp, status)
  call check_refused(status, BORNITE_NULL_POINTER, 'model')

  call process%init(model, 'g g > x x~', status)
  call check_refused(status, BORNITE_UNKNOWN_PARTICLE, '"x"')
  call process%init(model, 'u d~ > c s~ QED=0', status)
  call check(status /= BORNITE_OK .and. process%n_legs() == 0, 'a forbidden process')
  call process%init(model, 'g g > u d~', status)
  call check_refused(status, BORNITE_NO_TREE_AMPLITUDE, 'charge')
  call process%init(model, -2, [21, 21, 21, 21], status)
  call check_refused(status, BORNITE_INVALID_ARGUMENT, 'n_in is -2')

  call process%init(model, 'g g > t t~ g', status)
  call set%init(process, status)
  do k = 1, 3
    call process%random_point(1000.0_dp, 1, p(:, :, k), status)
  end do
  call process%evaluate(p(:, :, 1), good, status)
  call check_ok(status)

  born = -1
  v = 0
  call no_process%evaluate(p, born, status)
  call check_refused(status, BORNITE_NULL_POINTER, 'handle')
  call check(size(no_process%pdg()) == 0, 'the legs of no process')
  call check(no_process%backend() == '', 'its back end')
  call process%evaluate(p, born(:2), status)
  call refused('born has the shape (2), but this call needs (3)')
  call process%evaluate(p(:, :4, :), born, status)
  call refused('p has the shape (4, 4, 3), but this call needs (4, 5, 3)')
  call process%evaluate(transpose(p(:, :, 1)), born(1), status)
  call refused('p has the shape (5, 4)')
  call process%evaluate(p, born, status, alpha_s=[0.1_dp])
  call refused('alpha_s has the shape (1)')
  call process%correlators(p(:, :, 1), status, born(1), colour)
  call refused('colour has the shape (5, 4)')
  call process%spin_colour_correlators(p(:, :, 1), 0, v, out, status)
  call refused('emitter is 0, but it must lie between 1 and 5')
  call process%spin_colour_correlators(p(:, :, 1), 6, v, out, status)
  call refused('emitter is 6')
  call process%spin_colour_correlators(p(:, :, 1), 3, v, out, status)
  call refused('leg 3 of "g g > t t~ g" counted from 1, is t,')
  call process%evaluate_helicity(p(:, :, 1), [1, 1, 1, 1, 0], born(1), status)
  call refused('point 1 (points and legs count from 1): leg 5 has the helicity 0')
  call process%pick_colour_flow(p(:, :, 1), 0.5_dp, tags, status)
  call refused('tags has the shape (5, 2)')
  call process%insertion_kp(p(:, :, 1), 91.0_dp, 0, 0.1_dp, 0.5_dp, shifted, born(1), status)
  call refused('beam is 0')
  call set%legs(13, i, j, k, born_pdg, status)
  call refused('index is 13, but it must lie between 1 and 12')
  call set%evaluate(p(:, :, 1), status, born(1), values)
  call refused('values has the shape (2), but this call needs (12)')
  call check_close(born, [-1, -1, -1]*1.0_dp, 0.0_dp, 'refused calls write nothing')

  p(0, 3, 2) = p(0, 3, 2) + 1
  call process%evaluate(p, born, status)
  call check_refused(status, BORNITE_BAD_POINT, 'point 2 (points and legs count from 1)')
  call check_refused(status, BORNITE_BAD_POINT, 'leg 3 is off shell')
  call check(ieee_is_nan(born(2)), 'a bad point is NaN')
  call check_close(born(::2), [good, good], 1e-12_dp, 'its neighbours are computed')

  ! In C this is point 9, so the message grows by a digit.
  ten = spread(p(:, :, 1), 3, 10)
  ten(0, 5, 10) = -1
  call process%put_on_shell(ten, status)
  call check(bornite_last_error()//'.' == 'point 10 (points and legs count from 1): &
             &an energy is not positive.', 'the whole of: '//bornite_last_error())

  call process%free()
  call process%free()
  call process%evaluate(p, born, status)
  call check_refused(status, BORNITE_NULL_POINTER, 'freed')
  call set%free()
  call model%free()

contains

  subroutine refused(text)
    character(len=*), intent(in) :: text
    call check_refused(status, BORNITE_INVALID_ARGUMENT, text)
  end subroutine

end program
