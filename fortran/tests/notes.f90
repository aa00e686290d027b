!> Each handle gives its notes, and a process or a set its scheme and its widths. The module and the
!> Fortran 77 calls agree.
program notes
  use bornite
  use testing
  implicit none
  type(bornite_model) :: model
  type(bornite_process) :: process
  type(bornite_dipoles) :: dipoles
  type(bornite_channels) :: set
  type(bornite_counterterms) :: counterterms
  real(dp) :: scheme, width
  integer :: status

  call model%init(status)
  call process%init(model, 'b g > w+ w- b', status)
  call process%get('complex_mass', scheme, status)
  call check(len(process%notes()) == 0 .and. nint(scheme) == 1, 'an ordinary process')
  call process%free()

  call model%set('width(6)', 0, status)
  call process%init(model, 'b g > w+ w- b a', status)
  call dipoles%init(process, status)
  call check(index(process%notes(), 'Set width(6)') > 0, 'a pole')
  call check(index(dipoles%notes(), new_line('a')//'the dipoles') > 0, 'a photon')
  call set%init(model, 'p p > w+ w- j', status)
  call counterterms%init(set, status)
  call set%get('width(23)', width, status)
  call check_close(width, 2.441404_dp, 1e-15_dp, 'the width of the Z')
  call check(len(set%notes()) > 0, 'a set')
  call check(counterterms%notes() == set%notes(), 'its counterterms')
  call by_fortran77(process%notes(), dipoles%notes(), set%notes())

  call counterterms%free()
  call set%free()
  call dipoles%free()
  call process%free()
  call model%free()
end program
