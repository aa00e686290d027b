! These procedures turn Fortran arguments into C ones, and make the checks that only Fortran can.

pure function c_text(text)
  character(len=*), intent(in) :: text
  character(kind=c_char, len=len_trim(text) + 1) :: c_text
  c_text = trim(text)//c_null_char
end function

subroutine copy_text(source, text)
  type(c_ptr), intent(in) :: source
  character(len=*), intent(out) :: text
  character(kind=c_char), pointer :: letters(:)
  integer :: i
  call c_f_pointer(source, letters, [len(text)])
  do i = 1, len(text)
    text(i:i) = letters(i)
  end do
end subroutine

! `scalar`, `reals` and `integers` give the address of an argument, or NULL if it is absent.
! What they are handed must be a target, and an
! array must be contiguous, or the address would be that of a copy.

type(c_ptr) function scalar(x)
  real(dp), optional, target :: x
  scalar = c_null_ptr
  if (present(x)) scalar = c_loc(x)
end function

type(c_ptr) function reals(x)
  real(dp), optional, target :: x(*)
  reals = c_null_ptr
  if (present(x)) reals = c_loc(x)
end function

type(c_ptr) function integers(x)
  integer(i4), optional, target :: x(*)
  integers = c_null_ptr
  if (present(x)) integers = c_loc(x)
end function

!> Makes the first check of a call: the handle exists, and p is (0:3, n) or (0:3, n, n_points).
subroutine start(status, handle, n, p_shape)
  integer, intent(out) :: status
  type(c_ptr), intent(in) :: handle
  integer, intent(in) :: n, p_shape(:)
  integer :: needed(3)
  call require_handle(status, handle)
  needed = [4, n, p_shape(size(p_shape))]
  call require(status, 'p', p_shape, needed(:size(p_shape)))
end subroutine

subroutine require_handle(status, handle)
  integer, intent(out) :: status
  type(c_ptr), intent(in) :: handle
  status = BORNITE_OK
  if (c_associated(handle)) return
  status = refuse(BORNITE_NULL_POINTER, 'the handle is null: it was freed, or init failed or was &
                                        &not called')
end subroutine

!> Makes `message` this thread's last error, and returns `status`.
integer function refuse(status, message)
  integer, intent(in) :: status
  character(len=*), intent(in) :: message
  refuse = c_refuse(int(status, i4), c_text(message))
end function

!> Refuses an array of the wrong shape, unless an earlier check has failed.
subroutine require(status, name, found, needed)
  integer, intent(inout) :: status
  character(len=*), intent(in) :: name
  integer, intent(in) :: found(:), needed(:)
  character(len=64) :: found_text, needed_text
  if (status /= BORNITE_OK .or. all(found == needed)) return
  write (found_text, '(*(i0, :, ", "))') found
  write (needed_text, '(*(i0, :, ", "))') needed
  status = refuse(BORNITE_INVALID_ARGUMENT, name//' has the shape ('// &
                  trim(found_text)//'), but this call needs ('//trim(needed_text)//')')
end subroutine

!> Refuses an array that has not one value for each point, unless it is absent.
subroutine require_each(status, name, values, n_points)
  integer, intent(inout) :: status
  character(len=*), intent(in) :: name
  real(dp), optional :: values(:)
  integer, intent(in) :: n_points
  if (present(values)) call require(status, name, shape(values), [n_points])
end subroutine

!> Refuses an index outside 1 to `last`, unless an earlier check has failed.
subroutine require_index(status, name, index, last)
  integer, intent(inout) :: status
  character(len=*), intent(in) :: name
  integer, intent(in) :: index, last
  character(len=96) :: text
  if (status /= BORNITE_OK .or. (1 <= index .and. index <= last)) return
  write (text, '(" is ", i0, ", but it must lie between 1 and ", i0)') index, last
  status = refuse(BORNITE_INVALID_ARGUMENT, name//text)
end subroutine

pure integer(c_size_t) function from_zero(index)
  integer, intent(in) :: index
  from_zero = int(index - 1, c_size_t)
end function

pure integer(c_size_t) function points(p)
  real(dp), intent(in) :: p(:, :, :)
  points = size(p, 3, kind=c_size_t)
end function
