! The counterterms of a set of real-emission channels with n legs.

subroutine counterterms_init(self, real_channels, status)
  class(bornite_counterterms), intent(inout) :: self
  type(bornite_channels), intent(in) :: real_channels
  integer, intent(out) :: status
  status = c_counterterms_init(real_channels%handle, self%handle)
  self%n = real_channels%n
  self%n_counterterms = int(c_counterterms_count(self%handle))
end subroutine

impure elemental subroutine counterterms_free(self)
  class(bornite_counterterms), intent(inout) :: self
  call c_counterterms_free(self%handle)
  self%handle = c_null_ptr
  self%n_counterterms = 0
end subroutine

pure integer function counterterms_count(self)
  class(bornite_counterterms), intent(in) :: self
  counterterms_count = self%n_counterterms
end function

!> Gives the legs of one counterterm, and born_pdg(n - 1) of one of its channels, which tells the
!> partons among its mapped momenta.
subroutine counterterms_legs(self, index, emitter, emitted, spectator, born_pdg, status)
  class(bornite_counterterms), intent(in) :: self
  integer, intent(in) :: index
  integer, intent(inout) :: emitter, emitted, spectator
  integer(i4), intent(inout), contiguous, target :: born_pdg(:)
  integer, intent(out) :: status
  integer(c_size_t) :: i, j, k
  call require_handle(status, self%handle)
  call require_index(status, 'index', index, self%n_counterterms)
  call require(status, 'born_pdg', shape(born_pdg), [self%n - 1])
  if (status == 0) status = c_counterterms_legs(self%handle, from_zero(index), i, j, k)
  if (status == 0) status = c_counterterms_born_pdg(self%handle, from_zero(index), &
                                                    integers(born_pdg))
  if (status /= 0) return
  emitter = int(i) + 1
  emitted = int(j) + 1
  spectator = int(k) + 1
end subroutine

!> Computes those of the table `real`, tables(-6:6, -6:6, count) and mapped(0:3, n - 1, count) that
!> are given. In selected(count), 0 leaves a counterterm out. `mapped` alone needs no amplitude.
subroutine counterterms_one(self, p, status, real, tables, mapped, selected, alpha_s)
  class(bornite_counterterms), intent(in) :: self
  real(dp), intent(in), contiguous, target :: p(:, :)
  real(dp), intent(inout), optional, contiguous, target :: real(:, :)
  real(dp), intent(inout), optional, contiguous, target :: tables(:, :, :)
  real(dp), intent(inout), optional, contiguous, target :: mapped(:, :, :)
  integer(i4), intent(in), optional, contiguous, target :: selected(:)
  real(dp), intent(in), optional, target :: alpha_s
  integer, intent(out) :: status
  call start(status, self%handle, self%n, shape(p))
  if (present(real)) call require(status, 'real', shape(real), [13, 13])
  if (present(tables)) call require(status, 'tables', shape(tables), [13, 13, &
    self%n_counterterms])
  if (present(mapped)) call require(status, 'mapped', shape(mapped), [4, self%n - 1, &
    self%n_counterterms])
  if (present(selected)) call require(status, 'selected', shape(selected), &
    [self%n_counterterms])
  if (status /= 0) return
  status = c_counterterms_evaluate(self%handle, one_point, reals(p), scalar(alpha_s), &
    integers(selected), reals(real), reals(tables), reals(mapped))
  if (present(real)) call order_by_beam(status, real, size(real, kind=c_size_t))
  if (present(tables)) call order_by_beam(status, tables, size(tables, kind=c_size_t))
end subroutine

subroutine counterterms_many(self, p, status, real, tables, mapped, selected, alpha_s)
  class(bornite_counterterms), intent(in) :: self
  real(dp), intent(in), contiguous, target :: p(:, :, :)
  real(dp), intent(inout), optional, contiguous, target :: real(:, :, :)
  real(dp), intent(inout), optional, contiguous, target :: tables(:, :, :, :)
  real(dp), intent(inout), optional, contiguous, target :: mapped(:, :, :, :)
  integer(i4), intent(in), optional, contiguous, target :: selected(:, :)
  real(dp), intent(in), optional, contiguous, target :: alpha_s(:)
  integer, intent(out) :: status
  call start(status, self%handle, self%n, shape(p))
  if (present(real)) call require(status, 'real', shape(real), [13, 13, size(p, 3)])
  if (present(tables)) call require(status, 'tables', shape(tables), [13, 13, &
    self%n_counterterms, size(p, 3)])
  if (present(mapped)) call require(status, 'mapped', shape(mapped), [4, self%n - 1, &
    self%n_counterterms, size(p, 3)])
  if (present(selected)) call require(status, 'selected', shape(selected), [self%n_counterterms, &
    size(p, 3)])
  if (present(alpha_s)) call require(status, 'alpha_s', shape(alpha_s), [size(p, 3)])
  if (status /= 0) return
  status = c_counterterms_evaluate(self%handle, points(p), reals(p), reals(alpha_s), &
    integers(selected), reals(real), reals(tables), reals(mapped))
  if (present(real)) call order_by_beam(status, real, size(real, kind=c_size_t))
  if (present(tables)) call order_by_beam(status, tables, size(tables, kind=c_size_t))
end subroutine

!> Computes the table real - sum(tables) over the selected counterterms, or all, before rounding to
!> double. The accuracy estimates the relative error of the sum of its entries.
subroutine subtracted_table_one(self, p, difference, status, selected, accuracy, alpha_s)
  class(bornite_counterterms), intent(in) :: self
  real(dp), intent(in), contiguous, target :: p(:, :)
  real(dp), intent(inout), contiguous, target :: difference(:, :)
  integer, intent(out) :: status
  integer(i4), intent(in), optional, contiguous, target :: selected(:)
  real(dp), intent(inout), optional, target :: accuracy
  real(dp), intent(in), optional, target :: alpha_s
  call start(status, self%handle, self%n, shape(p))
  call require(status, 'difference', shape(difference), [13, 13])
  if (present(selected)) call require(status, 'selected', shape(selected), [self%n_counterterms])
  if (status /= 0) return
  status = c_counterterms_subtracted(self%handle, one_point, reals(p), scalar(alpha_s), &
    integers(selected), reals(difference), scalar(accuracy))
  call order_by_beam(status, difference, size(difference, kind=c_size_t))
end subroutine

subroutine subtracted_table_many(self, p, difference, status, selected, accuracy, alpha_s)
  class(bornite_counterterms), intent(in) :: self
  real(dp), intent(in), contiguous, target :: p(:, :, :)
  real(dp), intent(inout), contiguous, target :: difference(:, :, :)
  integer, intent(out) :: status
  integer(i4), intent(in), optional, contiguous, target :: selected(:, :)
  real(dp), intent(inout), optional, contiguous, target :: accuracy(:)
  real(dp), intent(in), optional, contiguous, target :: alpha_s(:)
  call start(status, self%handle, self%n, shape(p))
  call require(status, 'difference', shape(difference), [13, 13, size(p, 3)])
  call require_each(status, 'accuracy', accuracy, size(p, 3))
  call require_each(status, 'alpha_s', alpha_s, size(p, 3))
  if (present(selected)) &
    call require(status, 'selected', shape(selected), [self%n_counterterms, size(p, 3)])
  if (status /= 0) return
  status = c_counterterms_subtracted(self%handle, points(p), reals(p), reals(alpha_s), &
    integers(selected), reals(difference), reals(accuracy))
  call order_by_beam(status, difference, size(difference, kind=c_size_t))
end subroutine
