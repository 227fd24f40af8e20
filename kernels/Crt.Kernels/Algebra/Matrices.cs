namespace Crt.Kernels;

internal static partial class Kernel<T, TMemory>
{
    /// <summary>A lower-triangular matrix, or the lower half of a symmetric one, packed by rows.</summary>
    internal readonly ref struct Triangular(TMemory entries)
    {
        public readonly TMemory Entries = entries;

        /// <summary>An entry on or below the diagonal.</summary>
        public ref T this[int row, int column]
        {
            [MethodImpl(Inline)]
            get => ref Row(row)[column];
        }

        /// <summary>A row, as far as the diagonal.</summary>
        [MethodImpl(Inline)]
        public TMemory Row(int row) => Slice(Entries, Triangle.Length(row), row + 1);

        /// <summary>An entry of a symmetric matrix, on either side of the diagonal.</summary>
        [MethodImpl(Inline)]
        public ref T Either(int a, int b) => ref Entries[Triangle.At(a, b)];
    }

    /// <summary>A rectangular matrix, stored by rows. Each lane may also address a row of its own.</summary>
    internal readonly ref struct Matrix(TMemory entries, int columns)
    {
        private readonly TMemory entries = entries;

        public ref T this[int row, int column]
        {
            [MethodImpl(Inline)]
            get => ref Row(row)[column];
        }

        [MethodImpl(Inline)]
        public TMemory Row(int row) => Slice(entries, row * columns, columns);

        [MethodImpl(Inline)]
        public void Clear(int rows) => Fill(entries, rows * columns, 0);

        [MethodImpl(Inline)]
        public T Get(T row, int column) => entries.At(column).Gather(row * columns);

        [MethodImpl(Inline)]
        public void Set(T row, int column, T value) => entries.At(column).Scatter(row * columns, value);

        /// <summary>
        /// The start of each lane's own row: in place if they all have the same, and else copied to the spare.
        /// </summary>
        [MethodImpl(Inline)]
        public TMemory Fetch(T row, int count, TMemory spare)
        {
            if (IsUniform(row))
            {
                return Row(First(row));
            }

            for (int column = 0; column < count; column++)
            {
                spare[column] = Get(row, column);
            }

            return spare;
        }

        /// <summary>Adds values to so many entries of a row, from a column on.</summary>
        [MethodImpl(Inline)]
        public void Add(T row, int column, TMemory values, int count)
        {
            if (!IsUniform(row))
            {
                entries.At(column).Accumulate(row * columns, values, count);
                return;
            }

            TMemory target = Row(First(row)).At(column);
            for (int j = 0; j < count; j++)
            {
                target[j] += values[j];
            }
        }
    }
}
