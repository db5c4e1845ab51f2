using System.CommandLine;

return new RootCommand("Compiles sensorless PMSM observers to fixed-point C.").Parse(args).Invoke();
