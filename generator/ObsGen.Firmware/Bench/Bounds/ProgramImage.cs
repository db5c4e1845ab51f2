using System.Buffers.Binary;
using System.Text;

namespace ObsGen.Firmware.Bench.Bounds;

/// <summary>The read-only memory and the functions of a linked program, from its 32-bit ELF file.</summary>
internal sealed class ProgramImage
{
    private const int SymbolTable = 2;
    private const int ProgramBits = 1;
    private const int Writable = 1;
    private const int Allocated = 2;
    private const int FunctionSymbol = 2;
    private const int SymbolBytes = 16;

    private readonly byte[] file;
    private readonly Section[] readOnly;
    private readonly Dictionary<string, uint> addresses = [];
    private readonly Dictionary<uint, string> names = [];
    private readonly uint[] starts;

    public ProgramImage(byte[] file)
    {
        this.file = file;
        var (table, entryBytes, count) = (Field(0x20), Field(0x2E) & 0xFFFF, Field(0x30) & 0xFFFF);
        Section[] sections = [.. Enumerable.Range(0, count).Select(index => SectionAt(table + index * entryBytes))];
        readOnly = [.. sections.Where(section => section.IsReadOnly)];
        foreach (var symbols in sections.Where(section => section.Type == SymbolTable))
        {
            ReadFunctions(symbols, sections[symbols.Link]);
        }

        starts = [.. names.Keys.Order()];
    }

    public uint? AddressOf(string function) => addresses.TryGetValue(function, out var address) ? address : null;

    public bool StartsFunction(uint address) => names.ContainsKey(address);

    /// <summary>The last function that starts at the address or before it.</summary>
    public string FunctionAt(uint address)
    {
        var found = Array.BinarySearch(starts, address);
        return names[starts[found >= 0 ? found : Math.Max(~found - 1, 0)]];
    }

    /// <summary>Null outside the read-only memory.</summary>
    public uint? Read(uint address, int bytes)
    {
        foreach (var section in readOnly)
        {
            var offset = (long)address - section.Address;
            if (offset >= 0 && offset + bytes <= section.Bytes)
            {
                return (uint)Field(section.Offset + (int)offset) & (uint.MaxValue >> (32 - 8 * bytes));
            }
        }

        return null;
    }

    private int Field(int offset) => BinaryPrimitives.ReadInt32LittleEndian(file.AsSpan(offset));

    private Section SectionAt(int at) =>
        new(Field(at + 4), Field(at + 8), (uint)Field(at + 12), Field(at + 16), Field(at + 20), Field(at + 24));

    private void ReadFunctions(Section symbols, Section strings)
    {
        for (var at = symbols.Offset; at < symbols.Offset + symbols.Bytes; at += SymbolBytes)
        {
            if ((file[at + 12] & 0xF) == FunctionSymbol)
            {
                var text = file.AsSpan(strings.Offset + Field(at));
                var name = Encoding.UTF8.GetString(text[..text.IndexOf((byte)0)]);
                var address = (uint)Field(at + 4) & ~1u;

                // Global symbols come last, and so win over a static function of the same name.
                addresses[name] = address;
                names[address] = name;
            }
        }
    }

    private sealed record Section(int Type, int Flags, uint Address, int Offset, int Bytes, int Link)
    {
        public bool IsReadOnly => Type == ProgramBits && (Flags & (Allocated | Writable)) == Allocated;
    }
}
