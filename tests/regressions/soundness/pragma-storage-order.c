// refused
#pragma scalar_storage_order big-endian
union word { unsigned short value; unsigned char bytes[2]; };
int main(void) {
  union word w;
  w.value = 1;
  return 10 / w.bytes[0]; // alarm
}
