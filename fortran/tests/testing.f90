!> Checks and reference data for the Fortran drivers. A failed check ends the program.
module testing
  use bornite, only: bornite_last_error
  implicit none
  private
  public :: check, check_close, check_ok, check_refused
  public :: open_data, next_line, read_point, read_numbers, dot

  integer, parameter, public :: dp = kind(1d0)
  real(dp), parameter, public :: pi = 4*atan(1.0_dp)

  !> Compares relative to the largest expected value.
  interface check_close
    module procedure close_scalar, close_array
  end interface

  integer :: unit

contains

  subroutine check(holds, what)
    logical, intent(in) :: holds
    character(len=*), intent(in) :: what
    if (holds) return
    print '(2a)', 'FAILED: ', what
    error stop
  end subroutine

  subroutine close_array(found, expected, tolerance, what)
    real(dp), intent(in) :: found(:), expected(:), tolerance
    character(len=*), intent(in) :: what
    call check(size(found) == size(expected), what//': sizes')
    if (all(abs(found - expected) <= tolerance*maxval(abs(expected)))) return
    print *, 'found', found
    print *, 'expected', expected
    call check(.false., what)
  end subroutine

  subroutine close_scalar(found, expected, tolerance, what)
    real(dp), intent(in) :: found, expected, tolerance
    character(len=*), intent(in) :: what
    call close_array([found], [expected], tolerance, what)
  end subroutine

  subroutine check_ok(status)
    integer, intent(in) :: status
    call check(status == 0, bornite_last_error())
  end subroutine

  !> The call failed with this status and a message that holds `text`.
  subroutine check_refused(status, expected, text)
    integer, intent(in) :: status, expected
    character(len=*), intent(in) :: text
    call check(status == expected, 'the status for "'//text//'": '//bornite_last_error())
    call check(index(bornite_last_error(), text) > 0, '"'//text//'" in: '//bornite_last_error())
  end subroutine

  pure real(dp) function dot(p, q)
    real(dp), intent(in) :: p(0:3), q(0:3)
    dot = p(0)*q(0) - sum(p(1:)*q(1:))
  end function

  !> Opens a file in the folder that the first command-line argument names.
  subroutine open_data(name)
    character(len=*), intent(in) :: name
    character(len=4096) :: folder
    logical, save :: is_open = .false.
    if (is_open) close (unit)
    call get_command_argument(1, folder)
    open (newunit=unit, file=trim(folder)//'/'//name, status='old', action='read')
    is_open = .true.
  end subroutine

  !> The next line that is no comment; blank at the end of the file.
  function next_line() result(line)
    character(len=256) :: line
    integer :: outcome
    do
      read (unit, '(a)', iostat=outcome) line
      if (outcome /= 0) line = ''
      if (line(1:1) /= '#') return
    end do
  end function

  subroutine read_numbers(numbers)
    real(dp), intent(out) :: numbers(:)
    read (unit, *) numbers
  end subroutine

  subroutine read_point(p)
    real(dp), intent(out) :: p(:, :)
    read (unit, *) p
  end subroutine

end module
