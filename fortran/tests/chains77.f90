!> The Fortran 77 half of chains.f90. It uses no module, as these have C functions of the same names.
subroutine chains_by_fortran77(text, card, p, expected, channels)
  implicit none
  character(len=*), intent(in) :: text, card
  double precision, intent(in) :: p(4, 6)
  complex(kind(1d0)), intent(in) :: expected(9, 9)
  integer, intent(in) :: channels
  complex(kind(1d0)) :: density(9, 9)
  double precision :: alpha_s
  integer :: model, chain, sets, set, codes(2), first(2), last(2), counts(2), status
  call bornite_model_init(model, status)
  call bornite_model_get(model, 'alpha_s', alpha_s, status)
  call bornite_process_init(model, text, chain, status)
  call bornite_process_resonances(chain, codes, first, last, status)
  if (any([codes, first, last] /= [6, 24, 3, 4, 5, 5])) error stop 'the resonances'
  call bornite_spin_density(chain, 1, p, alpha_s, 7, 8, density, status)
  if (maxval(abs(density - expected)) > 1d-13*maxval(abs(expected))) error stop 'the density'
  call bornite_sets_init(model, card, sets, status)
  call bornite_sets_count(sets, counts(1), status)
  call bornite_sets_channels(sets, 2, set, status)
  call bornite_sets_free(sets)
  call bornite_channels_count(set, counts(2), status)
  if (any(counts /= [2, channels])) error stop 'the sets'
  call bornite_channels_free(set)
  call bornite_process_free(chain)
  call bornite_model_free(model)
end subroutine
