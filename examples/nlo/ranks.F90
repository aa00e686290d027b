!> MPI ranks, or the only one in a build without NLO_USE_MPI.
module ranks
#ifdef NLO_USE_MPI
  use mpi
#endif
  use sampling, only: dp
  implicit none
  private
  public :: start_ranks, stop_ranks, add_over_ranks

  integer, public, protected :: rank = 0, n_ranks = 1

contains

  subroutine start_ranks()
#ifdef NLO_USE_MPI
    integer :: provided, failure
    call mpi_init_thread(MPI_THREAD_FUNNELED, provided, failure)
    call mpi_comm_rank(MPI_COMM_WORLD, rank, failure)
    call mpi_comm_size(MPI_COMM_WORLD, n_ranks, failure)
#endif
  end subroutine

  subroutine stop_ranks()
#ifdef NLO_USE_MPI
    integer :: failure
    call mpi_finalize(failure)
#endif
  end subroutine

  !> One rank has each value and the others have zeros, so this sum is exact.
  subroutine add_over_ranks(values, n)
    integer, intent(in) :: n
    real(dp), intent(inout) :: values(n)
#ifdef NLO_USE_MPI
    integer :: failure
    call mpi_allreduce(MPI_IN_PLACE, values, n, MPI_DOUBLE_PRECISION, MPI_SUM, MPI_COMM_WORLD, failure)
#else
    values = values
#endif
  end subroutine
end module
