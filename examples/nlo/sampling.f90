!> What the Fortran examples share: their command line, random numbers and the end on a failure.
module sampling
  use, intrinsic :: iso_fortran_env, only: dp => real64, error_unit, int64
  use bornite, only: BORNITE_OK, bornite_last_error
  implicit none
  private
  public :: dp, argument, check, draw

contains

  subroutine check(outcome)
    integer, intent(in) :: outcome
    if (outcome == BORNITE_OK) return
    write (error_unit, '(a)') bornite_last_error()
    error stop 2
  end subroutine

  real(dp) function argument(position, default, lowest)
    integer, intent(in) :: position
    real(dp), intent(in) :: default, lowest
    character(len=40) :: text
    integer :: failure

    argument = default
    if (command_argument_count() < position) return
    call get_command_argument(position, text)
    argument = -1
    read (text, *, iostat=failure) argument
    if (failure == 0 .and. argument >= lowest .and. argument <= 2e9_dp) return
    write (error_unit, '(3a)') '"', trim(text), '" is out of range'
    write (error_unit, '(a)') 'the arguments are [points (1e4 to 2e9) [seed (0 to 2e9)]]'
    stop 2
  end function

  !> The n numbers in (0, 1) of one stream, from L'Ecuyer's combined generator (Commun. ACM 31, 742).
  pure subroutine draw(seed, stream, r, n)
    integer, intent(in) :: seed, stream, n
    real(dp), intent(out) :: r(n)
    integer(int64), parameter :: m(2) = [2147483563, 2147483399], a(2) = [40014, 40692]
    integer(int64) :: state(2), power(2), skipped
    integer :: i
    state = [seed + 1, 12345]
    power = a
    skipped = int(stream, int64)*n
    do i = 0, 62
      if (btest(skipped, i)) state = mod(state*power, m)
      power = mod(power*power, m)
    end do
    do i = 1, n
      state = mod(state*a, m)
      r(i) = (modulo(state(1) - state(2), m(1) - 1) + 0.5_dp)/(m(1) - 1)
    end do
  end subroutine
end module
