using CsCheck;

namespace BidOrleans.Tests.Support;

internal static class Seeded
{
    /// <summary>The same cases on every run. CsCheck's own seed fixes only the first.</summary>
    public static IEnumerable<T> Cases<T>(this Gen<T> generator, int count)
    {
        var random = new PCG(1, 20261220);
        return Enumerable.Range(0, count).Select(_ => generator.Generate(random, null, out var _));
    }

    /// <summary>Arbitrary bytes, and <paramref name="valid"/> with some bytes changed, cut or put in.</summary>
    public static Gen<byte[]> Mangled(byte[] valid) =>
        Gen.Frequency(
            (1, Gen.Byte.Array[0, 300]),
            (
                6,
                Gen.Select(
                        Gen.Int[0, valid.Length - 1],
                        Gen.Int[0, 3],
                        Gen.OneOf(Gen.Byte, Gen.Char["\",;\t\r\n{}[]:.-e09"].Select(c => (byte)c)).Array[0, 3]
                    )
                    .Array[1, 4]
                    .Select(edits =>
                        edits.Aggregate(valid, (bytes, edit) =>
                            [.. bytes.Take(edit.Item1), .. edit.Item3, .. bytes.Skip(edit.Item1 + edit.Item2)]
                        )
                    )
            ),
            (1, Gen.Int[0, valid.Length].Select(length => valid[..length]))
        );
}
