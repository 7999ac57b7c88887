using System.Globalization;
using System.Reflection;
using Parquet;
using Parquet.Schema;

namespace BidOrleans.Evaluation.Logs;

/// <summary>A Parquet file, a row group at a time. A list cannot be a cell, so list columns are left out.</summary>
internal sealed class ParquetTable : ITable
{
    private const long MaxGroupCells = 500_000_000;

    private readonly ParquetReader reader;
    private readonly DataField[] fields;

    public ParquetTable(LogFile file)
    {
        reader = file.IsGzip
            ? throw new LogException("it is a gzipped Parquet file; unzip it first")
            : Guard(() => ParquetReader.CreateAsync(file.Rewind(), leaveStreamOpen: true));
        var all = Guard(() => Task.FromResult(reader.Schema.GetDataFields()));
        fields = Array.FindAll(all, field => field.MaxRepetitionLevel == 0);
        Columns =
            fields.Length <= ITable.MaxColumns
                ?
                [
                    .. fields.Select(field =>
                        string.Join(
                                '.',
                                field.Path.ToList() is ["features", _, ..] path ? path.Skip(1) : field.Path.ToList()
                            )
                            .Trim()
                    ),
                ]
                : throw new LogException($"it has more than {ITable.MaxColumns:N0} columns");
        Description =
            all.Length == fields.Length ? "Parquet" : $"Parquet, without its {all.Length - fields.Length} list columns";
    }

    public string Description { get; }

    public IReadOnlyList<string> Columns { get; }

    public string Unit => "row";

    public bool FavoursDecimalPoint => true;

    public Declared TypeOf(int column) =>
        !IsText(fields[column]) ? Declared.Nothing
        : fields[column].Path.ToList() is ["features", _] ? Declared.Category
        : Declared.Text;

    public IEnumerable<TableRow> Rows()
    {
        var number = 0L;
        for (var index = 0; index < reader.RowGroupCount; index++)
        {
            var (count, columns) = Guard(() => ReadGroupAsync(index));
            for (var row = 0; row < count; row++)
                yield return new(++number, Array.ConvertAll(columns, column => Text(column.GetValue(row))));
        }
    }

    // The library fails in many ways on a damaged file, and none of them is the user's to understand.
    private static T Guard<T>(Func<Task<T>> read)
    {
        try
        {
            return read().GetAwaiter().GetResult();
        }
        catch (Exception failure) when (failure is not LogException)
        {
            throw new LogException(
                $"it is not a Parquet file that can be read: {LogException.Printable(failure.GetBaseException().Message)}"
            );
        }
    }

    private static bool IsText(DataField field) =>
        field.ClrType == typeof(string) || field.ClrType == typeof(ReadOnlyMemory<char>);

    private static string Text(object? cell) =>
        cell switch
        {
            null => "",
            string text => text.Trim(),
            byte[] bytes => System.Text.Encoding.Latin1.GetString(bytes),
            DateTime time => time.ToString("O", CultureInfo.InvariantCulture),
            _ => Convert.ToString(cell, CultureInfo.InvariantCulture) ?? "",
        };

    private static async Task<Array> ReadValuesAsync<T>(ParquetRowGroupReader group, DataField field, int count)
        where T : struct
    {
        if (field.MaxDefinitionLevel == 0)
        {
            var values = new T[count];
            await group.ReadAsync<T>(field, values.AsMemory());
            return values;
        }

        var optional = new T?[count];
        await group.ReadAsync<T>(field, optional.AsMemory());
        return optional;
    }

    private static async Task<Array> ReadColumnAsync(ParquetRowGroupReader group, DataField field, int count)
    {
        if (IsText(field))
        {
            var texts = new string?[count];
            await group.ReadAsync(field, texts.AsMemory());
            return texts;
        }

        if (field.ClrType == typeof(byte[]) || field.ClrType == typeof(ReadOnlyMemory<byte>))
        {
            var blobs = new byte[]?[count];
            await group.ReadAsync(field, blobs.AsMemory());
            return blobs;
        }

        var read = typeof(ParquetTable)
            .GetMethod(nameof(ReadValuesAsync), BindingFlags.NonPublic | BindingFlags.Static)!
            .MakeGenericMethod(field.ClrType);
        return await (Task<Array>)read.Invoke(null, [group, field, count])!;
    }

    private async Task<(int Count, Array[] Columns)> ReadGroupAsync(int index)
    {
        using var group = reader.OpenRowGroupReader(index);
        if (group.RowCount > MaxGroupCells / Math.Max(1, fields.Length))
        {
            throw new LogException(
                $"row group {index + 1} has more than {MaxGroupCells:N0} cells; write it with smaller groups"
            );
        }

        var columns = new Array[fields.Length];
        for (var i = 0; i < columns.Length; i++)
            columns[i] = await ReadColumnAsync(group, fields[i], (int)group.RowCount);
        return ((int)group.RowCount, columns);
    }
}
