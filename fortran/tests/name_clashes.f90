!> A host with the names that generated matrix elements use, and a second Rust library, can still
!> link bornite.
module constants
  implicit none
  double precision, parameter :: pi = 4*atan(1d0)
  integer :: calls = 0
end module

subroutine smatrix()
  use constants
  calls = calls + 1
end subroutine

subroutine ixxxxx()
  use constants
  calls = calls + 10
end subroutine

subroutine init()
  use constants
  calls = calls + 100
end subroutine

program name_clashes
  use bornite
  use constants
  use, intrinsic :: iso_c_binding, only: c_char
  implicit none
  interface
    subroutine plugin_info(name, version, message) bind(c, name='OLP_Info')
      import :: c_char
      character(kind=c_char) :: name(15), version(15), message(255)
    end subroutine
  end interface
  character(kind=c_char) :: name(15), version(15), message(255)
  double precision, parameter :: p(0:3, 4) = &
    reshape([500, 0, 0, 500, 500, 0, 0, -500, 500, 400, 0, 300, 500, -400, 0, -300]*1d0, [4, 4])
  type(bornite_model) :: model
  type(bornite_process) :: process
  double precision :: born
  integer :: status

  call init()
  call ixxxxx()
  call smatrix()
  call plugin_info(name, version, message)
  if (any(name(1:7) /= ['b', 'o', 'r', 'n', 'i', 't', 'e'])) error stop
  call model%init(status)
  call process%init(model, 'g g > g g', status)
  ! With g_s = 1, twice the value is (9/2) (3 - tu/s^2 - su/t^2 - st/u^2).
  call process%evaluate(p, born, status, alpha_s=1/(4*pi))
  if (status /= 0 .or. calls /= 111 .or. .not. abs(2*born - 104.18625d0) < 1d-11) error stop
  call process%free()
  call model%free()
end program
