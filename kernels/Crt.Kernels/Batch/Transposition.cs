using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Crt.Kernels;

/// <summary>Turns a square block of doubles, one stretch from each lane's column, into one lane value per row.</summary>
internal static unsafe class Transposition
{
    [MethodImpl(Inline)]
    public static void Block<T>(ref nint columns, int row, ref T target) where T : unmanaged, ILane<T>
    {
        ref double cells = ref Unsafe.As<T, double>(ref target);
        if (T.Width == 8 && Avx512F.IsSupported)
        {
            Eight(ref columns, row, ref Unsafe.As<T, Vector512<double>>(ref target));
            Eight(ref columns, row + 4, ref Unsafe.As<T, Vector512<double>>(ref Unsafe.Add(ref target, 4)));
        }
        else if (T.Width == 4 && Avx.IsSupported)
        {
            Four(ref columns, row, ref Unsafe.As<T, Vector256<double>>(ref target));
            Four(ref columns, row + 2, ref Unsafe.As<T, Vector256<double>>(ref Unsafe.Add(ref target, 2)));
        }
        else
        {
            for (int cell = 0; cell < T.Width * T.Width; cell++)
            {
                Unsafe.Add(ref cells, cell) = At(ref columns, cell % T.Width, row)[cell / T.Width];
            }
        }
    }

    /// <summary>Four rows of eight lanes.</summary>
    [MethodImpl(Inline)]
    private static void Eight(ref nint columns, int row, ref Vector512<double> target)
    {
        Vector512<double> a = Halves(ref columns, 0, 2, row), b = Halves(ref columns, 1, 3, row);
        Vector512<double> c = Halves(ref columns, 4, 6, row), d = Halves(ref columns, 5, 7, row);
        Vector512<double> even = Avx512F.UnpackLow(a, b), evenRest = Avx512F.UnpackLow(c, d);
        Vector512<double> odd = Avx512F.UnpackHigh(a, b), oddRest = Avx512F.UnpackHigh(c, d);
        target = Avx512F.Shuffle4x128(even, evenRest, 0b10_00_10_00);
        Unsafe.Add(ref target, 1) = Avx512F.Shuffle4x128(odd, oddRest, 0b10_00_10_00);
        Unsafe.Add(ref target, 2) = Avx512F.Shuffle4x128(even, evenRest, 0b11_01_11_01);
        Unsafe.Add(ref target, 3) = Avx512F.Shuffle4x128(odd, oddRest, 0b11_01_11_01);
    }

    /// <summary>Two rows of four lanes.</summary>
    [MethodImpl(Inline)]
    private static void Four(ref nint columns, int row, ref Vector256<double> target)
    {
        var a = Vector256.Create(Vector128.Load(At(ref columns, 0, row)), Vector128.Load(At(ref columns, 2, row)));
        var b = Vector256.Create(Vector128.Load(At(ref columns, 1, row)), Vector128.Load(At(ref columns, 3, row)));
        target = Avx.UnpackLow(a, b);
        Unsafe.Add(ref target, 1) = Avx.UnpackHigh(a, b);
    }

    [MethodImpl(Inline)]
    private static Vector512<double> Halves(ref nint columns, int low, int high, int row) =>
        Vector512.Create(Vector256.Load(At(ref columns, low, row)), Vector256.Load(At(ref columns, high, row)));

    [MethodImpl(Inline)]
    private static double* At(ref nint columns, int lane, int row) => (double*)Unsafe.Add(ref columns, lane) + row;
}
