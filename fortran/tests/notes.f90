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
  call check(len(set%notes()) > 0 .and. counterterms%notes() == set%notes(), 'a set')
  call by_fortran77(process%notes(), dipoles%notes(), set%notes())

  call counterterms%free()
  call set%free()
  call dipoles%free()
  call process%free()
  call model%free()
end program

subroutine by_fortran77(of_process, of_dipoles, of_set)
  use testing, only: check, dp
  implicit none
  character(len=*), intent(in) :: of_process, of_dipoles, of_set
  character(len=1000) :: texts(4)
  real(dp) :: values(2)
  integer :: model, process, dipoles, set, counterterms, status
  call bornite_model_init(model, status)
  call bornite_model_set(model, 'width(6)', 0.0_dp, status)
  call bornite_process_init(model, 'b g > w+ w- b a', process, status)
  call bornite_dipoles_init(process, dipoles, status)
  call bornite_channels_init(model, 'p p > w+ w- j', set, status)
  call bornite_counterterms_init(set, counterterms, status)
  call bornite_process_notes(process, texts(1), status)
  call bornite_dipoles_notes(dipoles, texts(2), status)
  call bornite_channels_notes(set, texts(3), status)
  call bornite_counterterms_notes(counterterms, texts(4), status)
  call check(texts(1) == of_process .and. texts(2) == of_dipoles, 'notes of a process')
  call check(all(texts(3:) == of_set), 'notes of a set')
  call bornite_process_get(process, 'complex_mass', values(1), status)
  call bornite_channels_get(set, 'width(23)', values(2), status)
  call check(all(nint(values) == [1, 2]), 'the scheme and a width')
  call bornite_counterterms_free(counterterms)
  call bornite_channels_free(set)
  call bornite_dipoles_free(dipoles)
  call bornite_process_free(process)
  call bornite_model_free(model)
end subroutine
