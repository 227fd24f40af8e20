global using System.Collections.Immutable;
global using Crt.IO;
global using Crt.Output;
global using Crt.Requests;
global using static System.FormattableString;
global using Field = Crt.Output.Field<int>;
