global using System.Runtime.CompilerServices;
global using static Crt.Kernels.Compilation;
global using static Crt.Kernels.LaneLogic;
