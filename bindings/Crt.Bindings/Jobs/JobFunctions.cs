using System.Runtime.InteropServices;

namespace Crt.Bindings;

/// <summary>The functions of crt_jobs. No exception leaves one, since that would end the host.</summary>
internal static unsafe class JobFunctions
{
    private const int Version = 3;

    private static readonly nint[] Pinned = Addresses();

    public static void* Table(int version) =>
        version == Version ? (void*)Marshal.UnsafeAddrOfPinnedArrayElement(Pinned, 0) : null;

    private static nint[] Addresses()
    {
        nint[] table = GC.AllocateArray<nint>(4, pinned: true);
        table[0] = (nint)(delegate* unmanaged<byte**, int, NativeHeader*, int, nint>)&Start;
        table[1] = (nint)(delegate* unmanaged<nint, int, NativeValue*>)&Wait;
        table[2] = (nint)(delegate* unmanaged<nint, NativeColumn*, int, void>)&Give;
        table[3] = (nint)(delegate* unmanaged<nint, void>)&End;
        return table;
    }

    [UnmanagedCallersOnly]
    private static nint Start(byte** arguments, int count, NativeHeader* headers, int inputs)
    {
        try
        {
            var named = new (string, Header)[inputs];
            for (int i = 0; i < inputs; i++)
            {
                string[] columns = NativeStrings.Read(headers[i].Columns, headers[i].ColumnCount);
                named[i] = (NativeStrings.Read(&headers[i].Name, 1)[0], new Header(columns));
            }

            var job = new Job(NativeStrings.Read(arguments, count), named);
            return GCHandle.ToIntPtr(GCHandle.Alloc(job));
        }
        catch (Exception exception) when (exception is OutOfMemoryException or ThreadStartException)
        {
            return 0;
        }
    }

    [UnmanagedCallersOnly]
    private static NativeValue* Wait(nint job, int milliseconds) => Of(job).Wait(milliseconds);

    [UnmanagedCallersOnly]
    private static void Give(nint job, NativeColumn* columns, int tables) => Of(job).Give(columns, tables);

    [UnmanagedCallersOnly]
    private static void End(nint job)
    {
        Of(job).Dispose();
        GCHandle.FromIntPtr(job).Free();
    }

    private static Job Of(nint handle) => (Job)GCHandle.FromIntPtr(handle).Target!;
}
