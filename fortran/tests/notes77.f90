!> The Fortran 77 half of notes.f90. It uses no module, as these have C functions of the same names.
subroutine by_fortran77(of_process, of_dipoles, of_set)
  implicit none
  character(len=*), intent(in) :: of_process, of_dipoles, of_set
  character(len=1000) :: texts(4)
  double precision :: values(2)
  integer :: model, process, dipoles, set, counterterms, status
  call bornite_model_init(model, status)
  call bornite_model_set(model, 'width(6)', 0d0, status)
  call bornite_process_init(model, 'b g > w+ w- b a', process, status)
  call bornite_dipoles_init(process, dipoles, status)
  call bornite_channels_init(model, 'p p > w+ w- j', set, status)
  call bornite_counterterms_init(set, counterterms, status)
  call bornite_process_notes(process, texts(1), status)
  call bornite_dipoles_notes(dipoles, texts(2), status)
  call bornite_channels_notes(set, texts(3), status)
  call bornite_counterterms_notes(counterterms, texts(4), status)
  if (texts(1) /= of_process .or. texts(2) /= of_dipoles) error stop 'notes of a process'
  if (any(texts(3:) /= of_set)) error stop 'notes of a set'
  call bornite_process_get(process, 'complex_mass', values(1), status)
  call bornite_channels_get(set, 'width(23)', values(2), status)
  if (any(nint(values) /= [1, 2])) error stop 'the scheme and a width'
  call bornite_counterterms_free(counterterms)
  call bornite_channels_free(set)
  call bornite_dipoles_free(dipoles)
  call bornite_process_free(process)
  call bornite_model_free(model)
end subroutine
