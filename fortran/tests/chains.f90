!> Decay chains, spin densities and texts with several processes. The module and the Fortran 77
!> calls agree.
program chains
  use bornite
  use testing
  implicit none
  character(len=*), parameter :: text = 'g g > t t~, (t > b w+, w+ > e+ ve)'
  character(len=*), parameter :: card = 'generate p p > z; add process p p > z j'
  type(bornite_model) :: model
  type(bornite_process) :: chain
  type(bornite_channels), allocatable :: sets(:)
  real(dp) :: p(0:3, 6), born
  complex(dp) :: density(9, 9), batch(9, 9, 1)
  integer :: codes(2), first(2), last(2), status, a

  call model%init(status)
  call chain%init(model, text, status)
  call check(chain%n_resonances() == 2, 'two resonances')
  call chain%resonances(codes, first, last, status)
  call check(all([codes, first, last] == [6, 24, 3, 4, 5, 5]), 'their codes and legs')
  call chain%random_point(1000.0_dp, 1, p, status)
  call chain%evaluate(p, born, status)
  call chain%spin_density(p, 1, 6, density, status)
  call check_ok(status)
  call check_close(sum([(real(density(a, a)), a=1, 9)]), born, 1e-12_dp, 'the trace of two legs')
  call chain%spin_density(reshape(p, [4, 6, 1]), 7, 8, batch, status)
  call check_close(sum(real(batch)), born, 1e-10_dp, 'the sum for two resonances')
  call chain%spin_density(p, 1, 9, density, status)
  call check_refused(status, BORNITE_INVALID_ARGUMENT, 'second')

  call model%several(card, sets, status)
  call check(size(sets) == 2, 'two sets')
  call check(sets(1)%n_legs() == 3 .and. sets(2)%n_legs() == 4, 'their legs')
  call chains_by_fortran77(text, card, p, batch, sets(2)%count())
  call sets%free()
  call model%several('generate p p > zz', sets, status)
  call check_refused(status, BORNITE_UNKNOWN_PARTICLE, 'zz')
  call check(size(sets) == 0, 'no set')
  deallocate (sets)
  call chain%free()
  call model%free()
end program
