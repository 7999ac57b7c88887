using System.Reflection;
using Parquet;
using Parquet.Meta;
using Parquet.Schema;

namespace BidOrleans.Evaluation.Logs;

/// <summary>Decodes one column of one row group of a Parquet file.</summary>
internal static class ParquetColumn
{
    public static bool IsText(DataField field) =>
        field.ClrType == typeof(string) || field.ClrType == typeof(ReadOnlyMemory<char>);

    public static async Task<Array> ReadAsync(ParquetRowGroupReader group, DataField field)
    {
        var count = (int)group.RowCount;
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

        var isDeltaPacked =
            group.GetMetadata(field)?.MetaData?.Encodings.Contains(Encoding.DELTA_BINARY_PACKED) == true;
        if (isDeltaPacked && field.ClrType != typeof(int) && field.ClrType != typeof(long))
            return await ReadAsIntegersAsync(group, field);
        return await ReadValuesAsync(group, field);
    }

    /// <summary>Version 2 packs times, dates and decimals as deltas, which the library decodes only into plain integers.</summary>
    private static async Task<Array> ReadAsIntegersAsync(ParquetRowGroupReader group, DataField field)
    {
        var element = field.SchemaElement!;
        var physicalType = element.Type == Parquet.Meta.Type.INT64 ? typeof(long) : typeof(int);
        var plain = new DataField(field.Name, physicalType, isNullable: field.IsNullable);

        // A field gets its path from the schema that it is in.
        var parents = field.Path.ToList()[..^1].AsEnumerable().Reverse();
        _ = new ParquetSchema(parents.Aggregate((Field)plain, (child, name) => new StructField(name, child)));
        var integers = await ReadValuesAsync(group, plain);
        return integers
            .Cast<object?>()
            .Select(raw => raw is null ? null : Meaning(Convert.ToInt64(raw, null), element))
            .ToArray();
    }

    private static object Meaning(long raw, SchemaElement element)
    {
        var unit = element.LogicalType?.TIMESTAMP?.Unit;
        if (unit?.NANOS is not null)
            return DateTime.UnixEpoch.AddTicks(raw / 100);
        if (unit?.MICROS is not null || element.ConvertedType == ConvertedType.TIMESTAMP_MICROS)
            return DateTime.UnixEpoch.AddTicks(raw * TimeSpan.TicksPerMicrosecond);
        if (unit?.MILLIS is not null || element.ConvertedType == ConvertedType.TIMESTAMP_MILLIS)
            return DateTime.UnixEpoch.AddTicks(raw * TimeSpan.TicksPerMillisecond);
        if (element.LogicalType?.DATE is not null || element.ConvertedType == ConvertedType.DATE)
            return DateTime.UnixEpoch.AddDays(raw);
        if (element.ConvertedType == ConvertedType.UINT_32)
            return (uint)raw;
        if (element.ConvertedType == ConvertedType.UINT_64)
            return (ulong)raw;
        return raw / (decimal)Math.Pow(10, element.LogicalType?.DECIMAL?.Scale ?? element.Scale ?? 0);
    }

    private static Task<Array> ReadValuesAsync(ParquetRowGroupReader group, DataField field)
    {
        var read = typeof(ParquetColumn).GetMethod(
            nameof(ReadTypedAsync),
            BindingFlags.NonPublic | BindingFlags.Static
        )!;
        return (Task<Array>)read.MakeGenericMethod(field.ClrType).Invoke(null, [group, field])!;
    }

    private static async Task<Array> ReadTypedAsync<T>(ParquetRowGroupReader group, DataField field)
        where T : struct
    {
        if (field.MaxDefinitionLevel == 0)
        {
            var values = new T[group.RowCount];
            await group.ReadAsync<T>(field, values.AsMemory());
            return values;
        }

        var optional = new T?[group.RowCount];
        await group.ReadAsync<T>(field, optional.AsMemory());
        return optional;
    }
}
